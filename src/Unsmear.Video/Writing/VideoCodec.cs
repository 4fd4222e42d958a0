namespace Unsmear.Video;

/// <summary>One of ffmpeg's encoders, and what it can hold.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Bits">The most bits of a sample.</param>
/// <param name="Usual">Its arguments for a loss that cannot be seen.</param>
/// <param name="Lossless">Its arguments for none.</param>
internal sealed record VideoCodec(string Name, int Bits, string Usual, string Lossless)
{
    public static VideoCodec H264 { get; } =
        new("libx264", 10, "-crf 14", "-qp 0") { KeepsFields = true, NeedsEvenSize = true };

    public static VideoCodec H265 { get; } =
        new("libx265", 12, "-crf 14 -x265-params log-level=error", "-x265-params lossless=1:log-level=error")
        {
            NeedsEvenSize = true,
        };

    public static VideoCodec Vp9 { get; } =
        new("libvpx-vp9", 12, "-crf 12 -b:v 0 -row-mt 1 -cpu-used 4", "-lossless 1 -row-mt 1 -cpu-used 4");

    public static VideoCodec Ffv1 { get; } = new("ffv1", 16, "-level 3", "-level 3") { KeepsFields = true };

    public static VideoCodec Raw { get; } =
        new("wrapped_avframe", 16, "-strict -1", "-strict -1") { KeepsFields = true };

    public bool KeepsFields { get; private init; }

    public bool NeedsEvenSize { get; private init; }

    /// <summary>The first that is installed and holds the frames, or else the first that is installed.</summary>
    /// <exception cref="UnsmearException">None is.</exception>
    public static VideoCodec For(Container container, ClipFacts clip, bool lossless, IReadOnlySet<string> installed)
    {
        // Players that show 10 bits know them in H.265, as phones write them. FFV1 leaves its tags to the container.
        VideoCodec? first =
            lossless && (container.IsMatroska || clip.Layout.Matrix is null) ? Ffv1
            : clip.Layout.Bits > 8 ? H265
            : null;
        return container
            .Codecs.Where(codec => installed.Contains(codec.Name))
            .OrderBy(codec =>
                (codec.Bits < clip.Layout.Bits, !codec.KeepsFields && clip.StoredFields != Fields.Auto, codec != first)
            )
            .FirstOrDefault()
            ?? throw new UnsmearException(
                ErrorCode.Dependency,
                $"This ffmpeg lacks {string.Join(" and ", container.Codecs.Select(codec => codec.Name))}; "
                    + "name an output that ends in .mkv."
            );
    }

    /// <summary>The nearest layout that it takes.</summary>
    public FrameLayout Nearest(FrameLayout frames)
    {
        // Few players show planes of G, B and R.
        bool becomesYuv = (frames.Matrix is null && this != Ffv1) || (frames.Planes == 1 && this == Vp9);
        (int across, int down) = frames.Shared;
        bool fitsAcross = !NeedsEvenSize || frames.Width % across == 0;
        bool fitsDown = !NeedsEvenSize || frames.Height % (frames.Fields == Fields.Auto ? down : 2 * down) == 0;
        return frames with
        {
            Planes = becomesYuv ? 3 : frames.Planes,
            Bits = Math.Min(Bits, frames.Bits),
            Shared = !fitsAcross ? (1, 1) : (across, fitsDown ? down : 1),
            Matrix = becomesYuv ? (0.2126f, 0.0722f) : frames.Matrix,
        };
    }
}
