using System.Text.Json;
using System.Threading.Channels;

namespace Unsmear.Workbench;

/// <summary>How the routes answer, and how many of them may work at once.</summary>
internal static class Replies
{
    // One full restoration at a time bounds the memory; previews have their own turn, so that they never wait for it.
    private static readonly SemaphoreSlim Restoring = new(1),
        Drawing = new(3);

    public static async Task<string> BodyAsync(this HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        return await reader.ReadToEndAsync(context.RequestAborted);
    }

    public static async Task<MemoryStream> BytesAsync(this HttpContext context)
    {
        var bytes = new MemoryStream();
        await context.Request.Body.CopyToAsync(bytes, context.RequestAborted);
        return bytes;
    }

    /// <summary>Writes a line of JSON.</summary>
    public static Task Say(this HttpContext context, Action<Utf8JsonWriter> fields)
    {
        string line = JsonLine.Of(fields);
        if (!context.Response.HasStarted)
        {
            context.Response.ContentType = "application/json";
        }

        return context.Response.WriteAsync(line + "\n", context.RequestAborted);
    }

    /// <summary>A picture for an image element. BMP costs no time to write, and loopback has room for it.</summary>
    public static Task Draw(this HttpContext context, Func<Picture> draw) =>
        context.Send("image/bmp", () => Illustrations.Encoded(draw(), PictureFormat.Bmp));

    /// <summary>
    /// The width as four bytes, then RGBA: a browser takes longer to decode even a BMP than we take to restore it.
    /// </summary>
    public static Task Tile(this HttpContext context, Func<Picture> draw) =>
        context.Send("application/octet-stream", () =>
        {
            Picture picture = draw();
            Plane[] colours = picture.Colours;
            var bytes = new byte[sizeof(int) + (4 * picture.Bounds.Area)];
            System.Buffers.Binary.BinaryPrimitives.WriteInt32LittleEndian(bytes, picture.Width);
            new Picture(
                colours[0],
                colours[colours.Length / 2],
                colours[^1],
                picture.Alpha ?? Plane.Unset(picture.Width, picture.Height).Fill(1)
            ).CopyToBytes(bytes.AsSpan(sizeof(int)));
            return bytes;
        });

    public static async Task Send(this HttpContext context, string type, Func<byte[]> make)
    {
        byte[] bytes = await context.Briefly(() =>
        {
            using Recycling scope = Recycling.Open();
            return make();
        });
        await Results.Bytes(bytes, type).ExecuteAsync(context);
    }

    public static async Task Download(this HttpContext context, Func<(string Name, byte[] Bytes)> make)
    {
        (string name, byte[] bytes) = await context.Briefly(make);
        await Results.File(bytes, "application/octet-stream", name).ExecuteAsync(context);
    }

    /// <summary>Does a short job, beside any long one.</summary>
    public static Task<T> Briefly<T>(this HttpContext context, Func<T> job) =>
        InTurn(Drawing, job, context.RequestAborted);

    /// <summary>
    /// Does a long job, and writes a line for each step of its progress. The page cancels it by dropping the request.
    /// </summary>
    public static async Task<T> WithProgress<T>(this HttpContext context, Func<Action<double>, T> job)
    {
        var progress = Channel.CreateBounded<double>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }
        );
        Task<T> work = InTurn(Restoring, () => job(share => progress.Writer.TryWrite(share)), context.RequestAborted);
        _ = work.ContinueWith(_ => progress.Writer.Complete(), TaskScheduler.Default);
        await foreach (double share in progress.Reader.ReadAllAsync(context.RequestAborted))
        {
            await context.Say(writer => writer.WriteNumber("progress", share));
        }

        return await work;
    }

    private static async Task<T> InTurn<T>(SemaphoreSlim turn, Func<T> job, CancellationToken cancellation)
    {
        await turn.WaitAsync(cancellation);
        try
        {
            return await Task.Run(job, cancellation);
        }
        finally
        {
            turn.Release();
        }
    }
}
