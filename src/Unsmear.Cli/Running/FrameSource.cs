using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Numerics;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>The frames to fuse or rank: a clip's, the pages of one file, or one from each of several files.</summary>
internal sealed class FrameSource
{
    private readonly List<string> files;
    private readonly long? pixelLimit;
    private readonly CancellationToken cancellation;
    private readonly Clip? clip;

    public FrameSource(List<string> files, long? pixelLimit, CancellationToken cancellation)
    {
        (this.files, this.pixelLimit, this.cancellation) = (files, pixelLimit, cancellation);
        if (files is [string only] && ClipNames.IsClip(only, cancellation))
        {
            clip = Clip.Open(only, pixelLimit, cancellation);
        }
        else if (files.Find(file => !Formats.IsPictureName(file) && ClipNames.IsClip(file, cancellation)) is { } video)
        {
            throw new UsageException($"{video} is a clip, and a clip is taken by itself.");
        }
    }

    /// <summary>Every frame. They may be gone through more than once.</summary>
    public IEnumerable<ClipFrame> All =>
        clip?.Frames(cancellation)
        ?? (IEnumerable<ClipFrame>)(
            files.Count == 1
                ? Only.Pages.Select((page, i) => new ClipFrame.Stored(i + 1, i, () => page))
                : files.Select((_, i) => new ClipFrame.Stored(i + 1, i, () => FileOf(i + 1).Picture))
        );

    /// <summary>Frames a second. Pictures have none, and get one at which each can be seen.</summary>
    public double Rate => clip?.Facts.Rate.Value ?? 5;

    /// <inheritdoc cref="Clip.Notices"/>
    public IReadOnlyList<string> Notices => clip?.Notices ?? [];

    private long Limit => pixelLimit ?? PictureFile.DefaultPixelLimit;

    private long Area
    {
        get
        {
            using Recycling scope = Recycling.Open();
            return FileOf(1).Picture.Bounds.Area;
        }
    }

    private PictureFile Only
    {
        get
        {
            using Recycling lasting = Recycling.Suspend();
            return field ??= clip is not null ? new PictureFile([], clip.Depth) : Read(1);
        }
    }

    public FrameSelection Select(FuseOptions options) =>
        clip?.Select(options, cancellation) ?? FrameSelection.Of(All, Area, options, Limit, cancellation);

    public RankedFrame[] Rank(RankOptions options) =>
        [.. clip?.Rank(options, cancellation) ?? Ranker.Rank(All, options, Area, Limit, cancellation)];

    /// <summary>A frame's own file; null if all share one.</summary>
    public string? NameOf(int number) => files.Count == 1 ? null : files[number - 1];

    /// <summary>A picture, with the depth and the metadata of a frame's file.</summary>
    public PictureFile FileLike(int number, Picture picture)
    {
        using Recycling scope = Recycling.Open();
        return FileOf(number) with { Pages = [picture], Bands = [] };
    }

    /// <summary>One of several files. Its errors do not name it.</summary>
    public PictureFile Unnamed(int number) =>
        PictureFile.Read(files[number - 1], pixelLimit) is { Pages.Count: 1 } file
            ? file
            : throw new UnsmearException("A file of several pages is taken by itself.");

    /// <summary>The SHA-256 of each file that was used.</summary>
    public IEnumerable<(string Name, string Sha256)> Hashes(FrameSelection selection) =>
        selection.Frames.Select(frame => NameOf(frame.Number) ?? files[0]).Distinct().Select(NamedFile.Hashed);

    private PictureFile FileOf(int number) => files.Count == 1 ? Only : Read(number);

    private PictureFile Read(int number) =>
        files.Count == 1
            ? PictureFile.Read(files[0], pixelLimit)
            : Reporter.About(files[number - 1], () => Unnamed(number));
}
