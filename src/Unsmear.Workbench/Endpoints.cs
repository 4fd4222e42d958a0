using System.Text;
using System.Threading.Channels;
using Microsoft.AspNetCore.Routing;

namespace Unsmear.Workbench;

/// <summary>The routes that the page calls. A request names a picture by its random id, never by a path.</summary>
internal sealed class Endpoints(Shelf shelf, OpenPages pages)
{
    // One full restoration at a time bounds the memory; previews have their own turn, so that they never wait for it.
    private static readonly SemaphoreSlim Restoring = new(1),
        Drawing = new(3);

    public void Map(IEndpointRouteBuilder routes)
    {
        const string Picture = "/api/pictures/{id}",
            Result = Picture + "/results/{number}";
        routes.MapGet("/api/about", About);
        routes.MapPost("/api/pictures", OpenAsync);
        routes.MapGet(Picture + "/view", context => Tile(context, () =>
            {
                (OpenPicture picture, View view) = (Open(context), View.Of(context.Request));
                return picture.Part(picture.Before(view.Frame, context.RequestAborted), view);
            }));
        routes.MapPost(Picture + "/preview", PreviewAsync);
        routes.MapPost(Picture + "/restore", RestoreAsync);
        routes.MapGet(Result + "/view", context =>
            Tile(context, () => Open(context).Part(Latest(context).After, View.Of(context.Request)))
        );
        routes.MapGet(Result + "/kernel", context =>
            Draw(context, outcome => Illustrations.Kernel(outcome.Estimate.Blur))
        );
        routes.MapGet(Result + "/spectrum", context =>
            Draw(context, outcome =>
                Illustrations.SpectrumWithZeros(outcome.Source.Before.Picture, outcome.Estimate.Blur)
            )
        );
        routes.MapGet(Result + "/lengths", context =>
            Tile(context, () => Illustrations.Lengths(Latest(context).Estimate.Blur, Latest(context).Source.Before).Map)
        );
        routes.MapGet(Result + "/file", context =>
            Download(context, outcome => (outcome.ResultName, outcome.ResultBytes()))
        );
        routes.MapGet(Result + "/blur", context =>
            Download(context, outcome => (outcome.BlurName, outcome.BlurBytes()))
        );
        routes.MapGet(Result + "/mask", context =>
            Download(context, outcome =>
                (outcome.MaskName, outcome.MaskBytes() ?? throw new UnsmearException("No mask was painted."))
            )
        );
        routes.MapMethods(Result + "/report", ["GET", "POST"], ReportAsync);
    }

    private Task About(HttpContext context) => Say(context, writer =>
        {
            writer.WriteNumber("largestUpload", Server.LargestUpload);
            writer.WriteString("methods", Names.All<Method>(" "));
            writer.WriteBoolean("untilClosed", pages.AreCounted);
        });

    private static Task Say(HttpContext context, Action<System.Text.Json.Utf8JsonWriter> fields)
    {
        if (!context.Response.HasStarted)
        {
            context.Response.ContentType = "application/json";
        }

        return context.Response.WriteAsync(JsonLine.Of(fields) + "\n", context.RequestAborted);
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

    // BMP costs no time to write, and loopback has room for it.
    private Task Draw(HttpContext context, Func<Outcome, Picture> draw) =>
        Send(context, "image/bmp", () => Illustrations.Encoded(draw(Latest(context)), PictureFormat.Bmp));

    // The width as four bytes, then RGBA: a browser takes longer to decode even a BMP than we take to restore it.
    private static Task Tile(HttpContext context, Func<Picture> draw) => Send(context, "application/octet-stream", () =>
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

    private static async Task Send(HttpContext context, string type, Func<byte[]> make) =>
        await Results
            .Bytes(
                await InTurn(
                    Drawing,
                    () =>
                    {
                        using Recycling scope = Recycling.Open();
                        return make();
                    },
                    context.RequestAborted
                ),
                type
            )
            .ExecuteAsync(context);

    private static async Task<string> BodyAsync(HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        return await reader.ReadToEndAsync(context.RequestAborted);
    }

    private OpenPicture Open(HttpContext context) => shelf.Find((string)context.Request.RouteValues["id"]!);

    private Outcome Latest(HttpContext context) =>
        Open(context).Latest is { } outcome && $"{outcome.Source.Number}".Equals(context.Request.RouteValues["number"])
            ? outcome
            : throw new UnsmearException("A newer result has replaced this one.");

    private async Task Download(HttpContext context, Func<Outcome, (string Name, byte[] Bytes)> make)
    {
        (string name, byte[] bytes) = await InTurn(Drawing, () => make(Latest(context)), context.RequestAborted);
        await Results.File(bytes, "application/octet-stream", name).ExecuteAsync(context);
    }

    private async Task OpenAsync(HttpContext context)
    {
        using var bytes = new MemoryStream();
        await context.Request.Body.CopyToAsync(bytes, context.RequestAborted);
        OpenPicture picture = shelf.Add(
            Path.GetFileName(context.Request.Query["name"].ToString()) is { Length: > 0 } name ? name : "picture",
            bytes,
            context.Request.Query["beside"],
            context.RequestAborted
        );
        await Say(context, writer =>
        {
            writer.WriteString("id", picture.Id);
            writer.WriteString("name", picture.File.Name);
            IReadOnlyList<Picture> pages = picture.File.Contents.Pages;
            JsonFields.WriteNumbers(
                writer,
                ("width", pages[0].Width),
                ("height", pages[0].Height),
                ("pages", pages.Count),
                ("frames", picture.Clip?.Frames)
            );
        });
    }

    private async Task PreviewAsync(HttpContext context)
    {
        var wish = Wish.Parse(await BodyAsync(context));
        await Tile(context, () => Open(context).Preview(View.Of(context.Request), wish, context.RequestAborted));
    }

    private async Task ReportAsync(HttpContext context)
    {
        CaseNotes notes = JsonLine.Read(await BodyAsync(context) is [_, ..] json ? json : "{}", "The notes", fields =>
        {
            return new CaseNotes(Text("case"), Text("examiner"), Text("notes"));

            string? Text(string name) => fields.Has(name) ? fields.Text(name) : null;
        });
        await Download(context, outcome => (outcome.ReportName, Encoding.UTF8.GetBytes(outcome.Report(notes))));
    }

    // A line for each step of progress, then one for the result. The page cancels the work by dropping the request.
    private async Task RestoreAsync(HttpContext context)
    {
        (OpenPicture picture, Wish wish) = (Open(context), Wish.Parse(await BodyAsync(context)));
        OpenPicture? empty = wish.EmptyView is { } id ? shelf.Find(id) : null;
        NamedFile? emptyView = empty?.Clip is null
            ? empty?.File
            : throw new UnsmearException("The empty view must be a picture, not a clip.");
        var progress = Channel.CreateBounded<double>(
            new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest }
        );
        Task<Outcome> work = InTurn(
            Restoring,
            () => picture.Restore(wish, emptyView, share => progress.Writer.TryWrite(share), context.RequestAborted),
            context.RequestAborted
        );
        _ = work.ContinueWith(_ => progress.Writer.Complete(), TaskScheduler.Default);
        await foreach (double share in progress.Reader.ReadAllAsync(context.RequestAborted))
        {
            await Say(context, writer => writer.WriteNumber("progress", share));
        }

        await Say(context, (await work).Describe);
    }
}
