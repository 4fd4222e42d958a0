using System.Runtime.InteropServices;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Planning;

/// <summary>
/// Moves a frame's colours between the caller's memory and rows of floats on which white is 1, a row at a time. It
/// allocates nothing.
/// </summary>
internal sealed unsafe class FrameSamples
{
    private readonly FrameFormat format;
    private readonly int samplesInRow,
        rowBytes,
        channels;
    private readonly long stride;
    private readonly float scale;
    private readonly bool clipsAtWhite;

    // What each byte stands for, as stored and in linear light.
    private readonly float[] stored = new float[256],
        light = new float[256];
    private bool hasGaps;

    /// <param name="format">How the frame lies in memory.</param>
    /// <param name="white">The sample that is white, if that is not the format's own.</param>
    public FrameSamples(FrameFormat format, double? white)
    {
        (this.format, clipsAtWhite) = (format, white is not null);
        (channels, rowBytes, stride) = (format.Channels, (int)format.RowBytes, format.Step);
        samplesInRow = format.Width * channels;
        scale = (float)((white ?? format.FullScale) / format.FullScale);
        for (int level = 0; level < stored.Length; level += Count)
        {
            Lanes values = Ramp(level) / 255 / scale;
            Lane.Store(values, stored, level);
            Lane.Store(Srgb.ToLight(values), light, level);
        }
    }

    /// <summary>How many channels a filter gets. A mosaic's are its four quarters.</summary>
    public int Channels => IsMosaic ? 4 : Math.Min(3, channels);

    private bool IsMosaic => format.Layout == PixelLayout.Bayer;

    /// <summary>Fills a plane for each colour, in the frame's order.</summary>
    public void Load(ReadOnlySpan<byte> frame, Plane[] colours) => Load(frame, new Route(colours, null, null, false));

    /// <summary>The reverse of <see cref="Load(ReadOnlySpan{byte}, Plane[])"/>, with the frame's alpha.</summary>
    public void Store(Plane[] colours, ReadOnlySpan<byte> frame, Span<byte> target) =>
        Store(frame, target, new Route(colours, null, null, false));

    /// <summary>Takes a frame through a filter; false, with nothing written, if a sample is not finite.</summary>
    public bool Filter(
        ReadOnlySpan<byte> frame,
        Span<byte> target,
        LinearFilter filter,
        LinearFilter.Room room,
        bool inLight
    )
    {
        var route = new Route(null, filter, room, inLight);
        Load(frame, route);
        if (hasGaps)
        {
            return false;
        }

        for (int channel = 0; channel < Channels; channel++)
        {
            filter.Solve(room, channel);
        }

        Store(frame, target, route);
        return true;
    }

    /// <summary>Copies a frame's rows, and not their padding.</summary>
    public void Copy(ReadOnlySpan<byte> frame, Span<byte> target)
    {
        frame = Apart(frame, target);
        for (int y = 0; y < format.Height; y++)
        {
            frame.Slice((int)(y * stride), rowBytes).CopyTo(target[(int)(y * stride)..]);
        }
    }

    private static ReadOnlySpan<byte> Apart(ReadOnlySpan<byte> frame, Span<byte> target) =>
        frame.Overlaps(target, out int offset) && offset != 0 ? frame.ToArray() : frame;

    private void Load(ReadOnlySpan<byte> frame, Route route)
    {
        hasGaps = false;
        fixed (byte* start = frame)
        {
            Work.Rows(format.Width, format.Height, (own: this, start: (nint)start, route), static (job, y) =>
                job.own.LoadRow(job.own.RowOf(job.start, y), y, job.route)
            );
        }
    }

    private void Store(ReadOnlySpan<byte> frame, Span<byte> target, Route route)
    {
        fixed (
            byte* from = channels == 4 ? Apart(frame, target) : frame,
                to = target
        )
        {
            Work.Rows(
                format.Width,
                format.Height,
                (own: this, from: (nint)from, to: (nint)to, route),
                static (job, y) => job.own.StoreRow(job.own.RowOf(job.from, y), job.own.RowOf(job.to, y), y, job.route)
            );
        }
    }

    private Span<byte> RowOf(nint start, int y) => new((void*)(start + (y * stride)), rowBytes);

    // A mosaic's row is a row of two of its quarters, interleaved.
    private (int Step, int First, int Y) PlaceOf(int row, Route route) =>
        IsMosaic && route.Filter is not null ? (2, 2 * (row % 2), row / 2) : (channels, 0, row);

    // The samples as floats, and after them one channel, unless that is all of them.
    private Span<float> ScratchFor(int step, out Span<float> channel)
    {
        Span<float> scratch = Scratch<float>.Take(2 * RoundUp(samplesInRow));
        channel = scratch.Slice(step == 1 ? 0 : RoundUp(samplesInRow), RoundUp(samplesInRow / step));
        return scratch[..samplesInRow];
    }

    private void LoadRow(ReadOnlySpan<byte> samples, int row, Route route)
    {
        (int step, int first, int y) = PlaceOf(row, route);
        Span<float> all = ScratchFor(step, out Span<float> padded),
            own = padded[..(all.Length / step)];
        bool looksUp = format.Samples == SampleKind.Bits8 && (step > 1 || route.InLight || scale != 1);
        if (!looksUp)
        {
            Widen(samples, all);
        }

        for (int channel = 0; channel < Math.Min(step, 3); channel++)
        {
            if (looksUp)
            {
                LookUp(samples[channel..], step, route.InLight ? light : stored, own);
            }
            else
            {
                SampleConversion.Pick(all, channel, step, own);
                foreach (
                    ref Lanes values in MemoryMarshal.Cast<float, Lanes>(route.InLight || scale != 1 ? padded : [])
                )
                {
                    values = route.InLight ? Srgb.ToLight(values / scale) : values / scale;
                }
            }

            route.Put(first + channel, y, own);
        }
    }

    private void StoreRow(ReadOnlySpan<byte> before, Span<byte> samples, int row, Route route)
    {
        (int step, int first, int y) = PlaceOf(row, route);
        Span<float> all = ScratchFor(step, out Span<float> padded),
            own = padded[..(all.Length / step)];
        if (step == 4)
        {
            Widen(before, all);
        }

        for (int channel = 0; channel < Math.Min(step, 3); channel++)
        {
            route.Get(first + channel, y, own);
            foreach (ref Lanes values in MemoryMarshal.Cast<float, Lanes>(route.InLight || clipsAtWhite ? padded : []))
            {
                Lanes level = route.InLight ? Srgb.ToStored(values) : values;
                values = clipsAtWhite
                    ? Choose(Above(level, 1) & MaskedImage.IsFinite(level), Lanes.One, level) * scale
                    : level;
            }

            SampleConversion.Place(own, channel, step, all);
        }

        switch (format.Samples)
        {
            case SampleKind.Bits8:
                SampleConversion.Narrow(all, samples);
                break;
            case SampleKind.Bits16:
                SampleConversion.Narrow(all, MemoryMarshal.Cast<byte, ushort>(samples));
                break;
            default:
                MemoryMarshal.AsBytes(all).CopyTo(samples);
                break;
        }
    }

    private static void LookUp(ReadOnlySpan<byte> samples, int step, float[] table, Span<float> row)
    {
        ReadOnlySpan<float> values = table.AsSpan(0, 256);
        for (int x = 0, at = 0; x < row.Length; x++, at += step)
        {
            row[x] = values[samples[at]];
        }
    }

    private void Widen(ReadOnlySpan<byte> samples, Span<float> floats)
    {
        switch (format.Samples)
        {
            case SampleKind.Bits8:
                SampleConversion.Widen(samples, floats);
                break;
            case SampleKind.Bits16:
                SampleConversion.Widen(MemoryMarshal.Cast<byte, ushort>(samples), floats);
                break;
            default:
                samples.CopyTo(MemoryMarshal.AsBytes(floats));
                FindGaps(floats);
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

    // Where the rows go and come from: planes, or a filter.
    private readonly record struct Route(Plane[]? Planes, LinearFilter? Filter, LinearFilter.Room? Room, bool InLight)
    {
        public void Put(int channel, int y, Span<float> row)
        {
            if (Filter is null)
            {
                row.CopyTo(Planes![channel].Row(y));
            }
            else
            {
                Filter.Put(Room!, channel, y, row);
            }
        }

        public void Get(int channel, int y, Span<float> row)
        {
            if (Filter is null)
            {
                Planes![channel].Row(y).CopyTo(row);
            }
            else
            {
                Filter.Get(Room!, channel, y, row);
            }
        }
    }
}
