namespace Unsmear.Video;

/// <summary>Between ffmpeg's many pixel formats and the few planar ones that frames are passed in.</summary>
internal static class PixelFormats
{
    private static readonly int[] Depths = [8, 10, 12, 16];

    /// <summary>The upright layout that holds all of a stream's samples, but for alpha.</summary>
    /// <param name="stream">The stream.</param>
    /// <param name="first">Its first frame, if that is known. The stream may state a later one's size.</param>
    /// <param name="format">What ffprobe knows of its pixel format.</param>
    /// <param name="swaps">Whether its rows are shown as columns.</param>
    public static FrameLayout LayoutOf(Report stream, Report first, Report format, bool swaps)
    {
        Report flags = format.Part("flags");
        bool isRgb = flags.Number("rgb") + flags.Number("palette") > 0,
            isGrey = !isRgb && format.Number("nb_components") < 3;
        double bits = format["name"].StartsWith("bayer", StringComparison.Ordinal)
            ? format.Number("bits_per_pixel")
            : format.List("components").Select(each => each.Number("bit_depth")).DefaultIfEmpty().Max();
        Report sized = first.Number("width") > 0 ? first : stream;
        int width = (int)(sized.Number("width") - sized.Number("crop_left") - sized.Number("crop_right")),
            height = (int)(sized.Number("height") - sized.Number("crop_top") - sized.Number("crop_bottom"));
        (int Across, int Down) shared = (format.Number("log2_chroma_w") > 0, format.Number("log2_chroma_h") > 0) switch
        {
            (true, true) => (2, 2),
            (true, false) when !swaps => (2, 1),
            _ => (1, 1),
        };
        bool isFull = isRgb || isGrey || format["name"].StartsWith("yuvj", StringComparison.Ordinal);
        return new FrameLayout(
            swaps ? height : width,
            swaps ? width : height,
            isGrey ? 1 : 3,
            Depths.FirstOrDefault(each => each >= bits, 16)
        )
        {
            Shared = shared,
            IsFullRange = isRgb || (stream["color_range"] == "" ? isFull : stream["color_range"] == "pc"),
            Matrix = isRgb ? null : MatrixOf(stream["color_space"]),
        };
    }

    public static string NameOf(FrameLayout layout)
    {
        string kind = layout switch
        {
            { Planes: 1 } => "gray",
            { Matrix: null } => "gbrp",
            { Shared: (2, 2) } => "yuv420p",
            { Shared: (2, 1) } => "yuv422p",
            _ => "yuv444p",
        };
        return layout.Bits == 8 ? kind : Invariant($"{kind}{layout.Bits}le");
    }

    /// <summary>The four bytes by which ffmpeg knows a layout within a container.</summary>
    public static byte[] CodeOf(FrameLayout layout) =>
        (NameOf(layout), layout) switch
        {
            ("gray", _) => [.. "Y800"u8],
            ("yuv420p", _) => [.. "I420"u8],
            ("yuv422p", _) => [.. "Y42B"u8],
            ("yuv444p", _) => [.. "444P"u8],
            (_, { Planes: 1 }) => [.. "Y1"u8, 0, (byte)layout.Bits],
            (_, { Matrix: null }) => [.. "G3"u8, 0, (byte)layout.Bits],
            _ => [.. "Y3"u8, (byte)((10 * (layout.Shared.Across - 1)) + layout.Shared.Down - 1), (byte)layout.Bits],
        };

    /// <summary>The filters that change the pixel format, and neither the range nor the fields.</summary>
    public static string Conversion(FrameLayout from, FrameLayout to)
    {
        string matrix = from.Matrix is null && to.Matrix is not null ? ":out_color_matrix=bt709" : "";
        return $"scale=in_range={RangeOf(from)}:out_range={RangeOf(to)}{matrix}:interl="
            + $"{(from.Fields == Fields.Auto ? 0 : 1)}"
            + $":flags=bicubic+accurate_rnd+full_chroma_int,format={NameOf(to)}";
    }

    public static string RangeOf(FrameLayout layout) => layout.IsFullRange ? "pc" : "tv";

    // Like ffmpeg, take video that does not say for BT.601.
    private static (float Red, float Blue) MatrixOf(string space) =>
        space switch
        {
            "bt709" => (0.2126f, 0.0722f),
            "bt2020nc" or "bt2020c" => (0.2627f, 0.0593f),
            "smpte240m" => (0.212f, 0.087f),
            _ => (0.299f, 0.114f),
        };
}
