namespace Unsmear;

/// <summary>The samples of a pixel, in their order.</summary>
public enum PixelLayout
{
    /// <summary>One sample.</summary>
    Grey,

    /// <summary>Red, green and blue.</summary>
    Rgb,

    /// <summary>Blue, green and red, as OpenCV has them.</summary>
    Bgr,

    /// <summary>Red, green, blue and alpha, which is copied and otherwise ignored.</summary>
    Rgba,

    /// <summary>Blue, green, red and alpha, which is copied and otherwise ignored.</summary>
    Bgra,

    /// <summary>A colour sensor's raw mosaic, in any phase. The result is one too.</summary>
    Bayer,
}

/// <summary>How one sample is stored, in the machine's byte order.</summary>
public enum SampleKind
{
    /// <summary>A byte.</summary>
    Bits8,

    /// <summary>An unsigned 16-bit word.</summary>
    Bits16,

    /// <summary>A 32-bit float.</summary>
    FloatingPoint,
}

/// <summary>How a camera's frames lie in memory.</summary>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Layout">The samples of a pixel.</param>
/// <param name="Samples">How a sample is stored.</param>
public sealed record FrameFormat(
    int Width,
    int Height,
    PixelLayout Layout = PixelLayout.Grey,
    SampleKind Samples = SampleKind.Bits8
)
{
    // A plane of more floats than this, with its margins, does not fit one array.
    private const long MostPixels = 1_000_000_000;

    /// <summary>Bytes from one row to the next; 0 if the rows have no padding. Padding is left as it is.</summary>
    public int Stride { get; init; }

    /// <summary>The bytes from a frame's first sample to its last.</summary>
    public long Bytes => (Step * (Height - 1)) + RowBytes;

    internal int Channels =>
        Layout switch
        {
            PixelLayout.Grey or PixelLayout.Bayer => 1,
            PixelLayout.Rgb or PixelLayout.Bgr => 3,
            _ => 4,
        };

    internal int SampleBytes => 1 << (int)Samples;

    internal long RowBytes => (long)Width * Channels * SampleBytes;

    internal long Step => Stride == 0 ? RowBytes : Stride;

    /// <summary>The greatest whole sample, or 1 for floats.</summary>
    internal int FullScale => Samples == SampleKind.FloatingPoint ? 1 : (1 << (8 * SampleBytes)) - 1;

    /// <exception cref="UnsmearException">No frame can lie like this.</exception>
    internal void Check()
    {
        string? fault = this switch
        {
            _ when !Enum.IsDefined(Layout) || !Enum.IsDefined(Samples) =>
                "The layout or the kind of sample is unknown.",
            { Width: < 1 } or { Height: < 1 } => $"A frame cannot be {Width}x{Height}.",
            _ when Step < RowBytes => $"The stride is {Stride} bytes, but a row has {RowBytes}.",
            { Layout: PixelLayout.Bayer } when Width % 2 + (Height % 2) > 0 || Math.Min(Width, Height) < 16 =>
                $"A mosaic's sides are even and at least 16, not {Width}x{Height}.",
            _ => null,
        };
        if (fault is not null)
        {
            throw new UnsmearException(fault);
        }

        if ((Width + 32L) * Height > MostPixels || Bytes > int.MaxValue)
        {
            throw new UnsmearException(ErrorCode.TooLarge, $"A frame of {Width}x{Height} is too large for a plan.");
        }
    }
}
