using Unsmear.Imaging;

namespace Unsmear.Fusion;

/// <summary>
/// The frames of a clip or a folder that are fused. All of them are in memory at once, so a long one gives a part.
/// </summary>
internal sealed record FrameSelection(List<ClipFrame> Frames, FuseOptions Options)
{
    // Unless frames are named, this many pixels are taken, within these counts.
    private const double UsualPixels = 64e6;
    private const int Fewest = 12,
        Most = 120;

    /// <summary>Whether there were more frames, and the user did not say which to take.</summary>
    public bool IsPart { get; private init; }

    /// <param name="all">All frames. They may be gone through more than once.</param>
    /// <param name="area">The pixels of one.</param>
    /// <param name="options">Which frames, if the user knows.</param>
    /// <param name="pixelLimit">The most pixels in the frames that the user names.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="UnsmearException">They are missing, or too many.</exception>
    public static FrameSelection Of(
        IEnumerable<ClipFrame> all,
        long area,
        FuseOptions options,
        long pixelLimit,
        CancellationToken cancellation
    )
    {
        options.Check();
        int count = UsualCount(area),
            room = (int)Math.Clamp(pixelLimit / area, 1, 1e6);
        if (options.Named is { First: var first, Last: var last })
        {
            int end = (int)Math.Min(last, (long)first + room);
            List<ClipFrame> named = ClipFrame.Stretch(
                all,
                first,
                options.Frame ?? first,
                Math.Max(end, options.Frame ?? end)
            );
            return named.Count <= room
                ? new FrameSelection(named, options)
                : throw new UnsmearException(
                    ErrorCode.TooLarge,
                    $"At most {room} frames of this size are fused at once; name fewer, or raise `pixelLimit`."
                );
        }

        int? middle = options.Frame
            ?? (options is { Region: null, Corners: null } ? SharpestOfMany(all, count, cancellation) : null);
        int start = Math.Max(1, (middle ?? 1) - (count / 2));
        List<ClipFrame> near = ClipFrame.Stretch(
            all,
            start,
            middle ?? 1,
            (int)Math.Min(int.MaxValue, (long)start + count)
        );
        return new FrameSelection([.. near.Take(count)], options) { IsPart = start > 1 || near.Count > count };
    }

    /// <summary>How many frames of this area are taken unless the user names them.</summary>
    public static int UsualCount(long area) => (int)Math.Clamp(UsualPixels / area, Fewest, Most);

    public FusedStill Fuse(Action<double> progress, CancellationToken cancellation) =>
        Fuser.Fuse(Frames, Options, progress, cancellation);

    // Null if all frames can be taken. None is measured until that is ruled out.
    private static int? SharpestOfMany(IEnumerable<ClipFrame> all, int count, CancellationToken cancellation) =>
        all.Skip(count).Any() ? Ranker.Extents(all, cancellation).MinBy(each => each.Extent)!.Number : null;
}
