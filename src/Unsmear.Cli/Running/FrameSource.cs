using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>The frames to fuse: a clip's, the pages of one file, or one from each of several files.</summary>
internal sealed class FrameSource
{
    private readonly List<string> files;
    private readonly long? pixelLimit;
    private readonly PictureFile first;

    public FrameSource(List<string> files, FuseOptions options, long? pixelLimit, CancellationToken cancellation)
    {
        (this.files, this.pixelLimit) = (files, pixelLimit);
        if (files is [string only] && ClipNames.IsClip(only, cancellation))
        {
            var clip = Clip.Open(only, pixelLimit, cancellation);
            (first, Selection) = (new PictureFile([], clip.Depth), clip.Select(options, cancellation));
            return;
        }

        if (files.Find(file => !Formats.IsPictureName(file) && ClipNames.IsClip(file, cancellation)) is { } video)
        {
            throw new UsageException($"{video} is a clip, and a clip is fused by itself.");
        }

        first = Read(0);
        IEnumerable<Func<Picture>> readers =
            files.Count == 1
                ? first.Pages.Select(page => (Func<Picture>)(() => page))
                : files.Select((_, i) => (Func<Picture>)(() => i == 0 ? first.Picture : Read(i).Picture));
        Selection = FrameSelection.Of(
            readers.Select((read, i) => new Stored(i + 1, read)),
            first.Picture.Bounds.Area,
            options,
            pixelLimit ?? PictureFile.DefaultPixelLimit
        );
    }

    public FrameSelection Selection { get; }

    /// <summary>A frame's own file; null if all share one.</summary>
    public string? NameOf(int number) => files.Count == 1 ? null : files[number - 1];

    /// <summary>The file whose depth and metadata a still of this frame takes.</summary>
    public PictureFile FileOf(int number) => files.Count == 1 || number == 1 ? first : Read(number - 1);

    /// <summary>The SHA-256 of each file that was used.</summary>
    public IEnumerable<(string Name, string Sha256)> Hashes() =>
        Selection.Frames.Select(frame => NameOf(frame.Number) ?? files[0]).Distinct().Select(NamedFile.Hashed);

    private PictureFile Read(int index) =>
        files.Count == 1
            ? PictureFile.Read(files[0], pixelLimit)
            : Reporter.About(files[index], () =>
                PictureFile.Read(files[index], pixelLimit) is { Pages.Count: 1 } file
                    ? file
                    : throw new UnsmearException("A file of several pages is fused by itself.")
            );

    private sealed record Stored(int Number, Func<Picture> Reader) : ClipFrame(Number, Number)
    {
        public override Picture Read() => Reader();
    }
}
