using System.Security.Cryptography;
using System.Text.Json;

namespace Unsmear.Workbench;

/// <summary>
/// A file in the workbench, with its latest result. The page shows its first page, or any frame of a clip.
/// </summary>
internal sealed class OpenPicture : IDisposable
{
    private const int ThumbnailSide = 96;

    private readonly DirectoryInfo folder;
    private readonly string path;
    private readonly long pixelLimit;
    private readonly (int Width, int Height, int Pages) size;
    private readonly Lock gate = new();
    private Decoded? decoded;
    private int results;

    private OpenPicture(string name, string sha256, FileInfo kept, long pixelLimit, OpenClip? clip)
    {
        (Name, Sha256, folder, path) = (name, sha256, kept.Directory!, kept.FullName);
        (this.pixelLimit, Clip) = (pixelLimit, clip);
        (IReadOnlyList<Picture> pages, Pyramid first) = (File.Contents.Pages, Contents.First);
        size = (pages[0].Width, pages[0].Height, pages.Count);
        Pixels = pages.Sum(page => page.Bounds.Area) + (clip?.Pixels ?? 0);
        Thumbnail = Illustrations.Encoded(first.Shown(first.At(first.StepFor(ThumbnailSide))), PictureFormat.Bmp);
    }

    public string Id => folder.Name;

    public string Name { get; }

    public string Sha256 { get; }

    public OpenClip? Clip { get; }

    /// <summary>What it takes to hold it decoded.</summary>
    public long Pixels { get; }

    /// <summary>A BMP file.</summary>
    public byte[] Thumbnail { get; }

    /// <summary>The file; for a clip, with its first frame.</summary>
    public NamedFile File => Contents.File;

    public Outcome? Latest { get; private set; }

    /// <summary>The clip that was last written for the page to fetch, and its name there.</summary>
    public (string Path, string Name)? Written { get; private set; }

    private Decoded Contents
    {
        get
        {
            using Recycling lasting = Recycling.Suspend();
            lock (gate)
            {
                return decoded ??= Decode();
            }
        }
    }

    /// <summary>Opens a file, and keeps its bytes in a new folder below this one.</summary>
    public static OpenPicture Keep(
        string name,
        ReadOnlyMemory<byte> bytes,
        string parent,
        long pixelLimit,
        CancellationToken cancellation
    )
    {
        // The user's name is never part of a path.
        string? extension = ClipNames.SafeExtension(bytes.Span[..Math.Min(bytes.Length, Formats.HeadLength)], name);
        var folder = new DirectoryInfo(Path.Join(parent, RandomNumberGenerator.GetHexString(32, lowercase: true)));
        var kept = new FileInfo(Path.Join(folder.FullName, $"input{extension}"));
        try
        {
            FileErrors.Writing("the temporary folder", () =>
            {
                folder.Create();
                System.IO.File.WriteAllBytes(kept.FullName, bytes.Span);
            });
            OpenClip? clip =
                extension is not null && ClipNames.IsClip(kept.FullName, cancellation)
                    ? new OpenClip(Video.Clip.Open(kept.FullName, pixelLimit, cancellation), cancellation)
                    : null;
            return new OpenPicture(name, NamedFile.HashOf(bytes.Span), kept, pixelLimit, clip);
        }
        catch
        {
            Remove(folder);
            throw;
        }
    }

    public static void Remove(DirectoryInfo? folder)
    {
        try
        {
            folder?.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a file that ffmpeg still reads. It stays in the temporary folder.
        }
    }

    /// <summary>The picture as it came, or that frame of a clip.</summary>
    public Pyramid Before(int frame, CancellationToken cancellation) =>
        Clip?.Frame(frame, cancellation) ?? Contents.First;

    /// <summary>The result for a wish: the latest one if that is the same, as it is after a reload.</summary>
    public Outcome Restore(Wish wish, NamedFile? emptyView, Action<double> progress, CancellationToken cancellation)
    {
        if (Latest is { } same && same.Source.Wish == wish.Text)
        {
            return same;
        }

        // The file first: decoding a clip's first frame would drop the frames around the wanted one.
        (NamedFile file, Pyramid before) = (File, Before(wish.Frame, cancellation));
        var source = new Source(
            ++results,
            Clip is null ? file : file with { Contents = new(before.Picture, Clip.Clip.Depth) },
            before,
            wish.Text
        );
        Outcome outcome = !wish.Fuses
            ? RestoredOutcome.Make(source, Clip?.Clip, wish, emptyView, progress, cancellation)
            : FusedOutcome.Make(source, TheClip, wish, progress, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return Latest = outcome;
    }

    /// <summary>Writes the restored clip, or a fusion's aligned frames. Returns any notice.</summary>
    public string? WriteClip(Wish wish, Action<double> progress, CancellationToken cancellation)
    {
        string name = wish.Fuses
            ? Path.ChangeExtension(Name, ".stabilised.mp4")
            : Container.WritableName(Path.ChangeExtension(Name, $".restored{Path.GetExtension(Name)}"));
        var output = new ClipOutput(Path.Join(folder.FullName, $"output{Path.GetExtension(name)}"))
        {
            Overwrite = true,
        };
        string? notice = null;
        if (wish.Fuses)
        {
            ((FusedOutcome)Restore(wish, null, progress, cancellation)).WriteStabilised(
                TheClip.Clip,
                output,
                cancellation
            );
        }
        else
        {
            notice = TheClip.Restore(output, wish, progress, cancellation);
        }

        Written = (output.Path, name);
        return notice;
    }

    public void Describe(Utf8JsonWriter writer)
    {
        writer.WriteString("id", Id);
        writer.WriteString("name", Name);
        writer.WriteString("sha256", Sha256);
        JsonFields.WriteNumbers(
            writer,
            ("width", size.Width),
            ("height", size.Height),
            ("pages", size.Pages),
            ("frames", Clip?.Frames)
        );
    }

    /// <summary>Lets go of all that can be made again from the file.</summary>
    public void ForgetPixels()
    {
        (decoded, Latest) = (null, null);
        Clip?.ForgetPixels();
    }

    public void Dispose()
    {
        Clip?.Survey.Dispose();
        Remove(folder);
    }

    private OpenClip TheClip => Clip ?? throw new UnsmearException("This needs a clip, and the file is a picture.");

    private Decoded Decode()
    {
        using FileStream? stream = Clip is null ? FileErrors.Explained(() => System.IO.File.OpenRead(path)) : null;
        PictureFile contents = stream is null
            ? new PictureFile(Clip!.Frame(1, CancellationToken.None).Picture, Clip.Clip.Depth)
            : PictureFile.Read(stream, Name, new PixelBudget(pixelLimit));
        return new Decoded(new NamedFile(Name, contents, Sha256), new Pyramid(contents.Picture));
    }

    private sealed record Decoded(NamedFile File, Pyramid First);
}
