using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Planning;

/// <summary>Moves a frame between the caller's memory and planes on which white is 1, and allocates nothing.</summary>
/// <param name="format">How the frame lies in memory.</param>
/// <param name="white">The sample that is white, if that is not the format's own.</param>
internal sealed unsafe class FrameSamples(FrameFormat format, double? white)
{
    private readonly float scale = (float)((white ?? format.FullScale) / format.FullScale);
    private readonly int colours = format.Channels == 4 ? 3 : 4;
    private bool hasGaps;

    /// <summary>
    /// Fills a plane for each channel, in the frame's order; false if a sample is not a finite number.
    /// </summary>
    /// <param name="frame">The frame.</param>
    /// <param name="planes">The planes, which may be larger. A mosaic's may be its four quarters.</param>
    /// <param name="toLight">Whether to undo the sRGB curve.</param>
    public bool Load(ReadOnlySpan<byte> frame, Plane[] planes, bool toLight)
    {
        hasGaps = false;
        fixed (byte* start = frame)
        {
            Work.Rows(format.Width, format.Height, (own: this, start: (nint)start, planes, toLight), static (job, y) =>
                job.own.LoadRow(job.start, job.planes, y, job.toLight)
            );
        }

        return !hasGaps;
    }

    /// <summary>The reverse of <see cref="Load"/>, which spoils the planes.</summary>
    public void Store(Plane[] planes, Span<byte> frame, bool fromLight)
    {
        fixed (byte* start = frame)
        {
            Work.Rows(
                format.Width,
                format.Height,
                (own: this, start: (nint)start, planes, fromLight),
                static (job, y) => job.own.StoreRow(job.start, job.planes, y, job.fromLight)
            );
        }
    }

    /// <summary>Copies a frame's rows, and not their padding.</summary>
    public void Copy(ReadOnlySpan<byte> frame, Span<byte> target)
    {
        frame = frame.Overlaps(target, out int offset) && offset != 0 ? frame.ToArray() : frame;
        for (int y = 0; y < format.Height; y++)
        {
            frame.Slice((int)(y * format.Step), (int)format.RowBytes).CopyTo(target[(int)(y * format.Step)..]);
        }
    }

    // A mosaic's row is a row of two of its quarters, interleaved.
    private ReadOnlySpan<Plane> PlanesOf(Plane[] planes, ref int y)
    {
        (bool isQuartered, int row) = (planes.Length > format.Channels, y);
        y = isQuartered ? row / 2 : row;
        return isQuartered ? planes.AsSpan(2 * (row % 2), 2) : planes;
    }

    private Span<T> RowOf<T>(nint start, int y)
        where T : unmanaged => new((void*)(start + (y * format.Step)), format.Width * format.Channels);

    private void LoadRow(nint start, Plane[] planes, int row, bool toLight)
    {
        int y = row;
        ReadOnlySpan<Plane> own = PlanesOf(planes, ref y);
        switch (format.Samples)
        {
            case SampleKind.Bits8:
                SampleConversion.Split<byte>(RowOf<byte>(start, row), own, y);
                break;
            case SampleKind.Bits16:
                SampleConversion.Split<ushort>(RowOf<ushort>(start, row), own, y);
                break;
            default:
                SampleConversion.Split<float>(RowOf<float>(start, row), own, y);
                FindGaps(RowOf<float>(start, row));
                break;
        }

        for (int channel = 0; (toLight || scale != 1) && channel < Math.Min(own.Length, colours); channel++)
        {
            foreach (ref Lanes values in own[channel].Vectors(y))
            {
                values = toLight ? Srgb.ToLight(values / scale) : values / scale;
            }
        }
    }

    private void StoreRow(nint start, Plane[] planes, int row, bool fromLight)
    {
        int y = row;
        ReadOnlySpan<Plane> own = PlanesOf(planes, ref y);
        for (int channel = 0; (fromLight || white is not null) && channel < Math.Min(own.Length, colours); channel++)
        {
            foreach (ref Lanes values in own[channel].Vectors(y))
            {
                Lanes stored = fromLight ? Srgb.ToStored(values) : values;
                values = white is null
                    ? stored
                    : Choose(Above(stored, 1) & MaskedImage.IsFinite(stored), Lanes.One, stored) * scale;
            }
        }

        switch (format.Samples)
        {
            case SampleKind.Bits8:
                SampleConversion.Merge(own, y, RowOf<byte>(start, row));
                break;
            case SampleKind.Bits16:
                SampleConversion.Merge(own, y, RowOf<ushort>(start, row));
                break;
            default:
                SampleConversion.Merge(own, y, RowOf<float>(start, row));
                break;
        }
    }

    private void FindGaps(ReadOnlySpan<float> row)
    {
        (Lanes finite, int x) = (Lanes.AllBitsSet, 0);
        for (; x + Count <= row.Length; x += Count)
        {
            finite &= MaskedImage.IsFinite(Lane.Load(row, x));
        }

        for (; x < row.Length; x++)
        {
            finite &= MaskedImage.IsFinite(Of(row[x]));
        }

        // Only ever set, since rows are read on several threads.
        if (finite.AsInt32() != Vector512<int>.AllBitsSet)
        {
            hasGaps = true;
        }
    }
}
