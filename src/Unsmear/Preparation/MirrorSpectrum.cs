using static Unsmear.Numerics.Lane;
using Complex = System.Numerics.Complex;

namespace Unsmear.Preparation;

/// <summary>
/// Finds the grid of a small picture in its enlargement. Whatever the filter, some of the small picture's finest detail
/// appears twice, mirrored about its highest frequency, and the phase between the two tells where its pixels lie.
/// </summary>
internal sealed class MirrorSpectrum
{
    // Pairs of frequencies lie within this share of the mirror's on either side.
    private const double Band = 0.25;
    private const int MostPairs = 12;

    // Each stretch of this many pixels gets the same say, or one strong edge would drown the grid.
    private const int Evening = 12;

    private readonly ComplexLanes[][] phases;
    private readonly int size,
        lines;
    private readonly double middle;

    /// <param name="plane">The picture.</param>
    /// <param name="down">Whether to look along its columns.</param>
    /// <param name="batches">How many times sixteen lines to take.</param>
    /// <param name="longest">The most pixels to take of each.</param>
    /// <param name="padding">How many times finer than they allow the frequencies are sampled.</param>
    public MirrorSpectrum(Plane plane, bool down, int batches, int longest, int padding)
    {
        (int along, int across) = down ? (plane.Height, plane.Width) : (plane.Width, plane.Height);
        int length = Math.Min(along - 2, longest),
            start = (along - 2 - length) / 2;
        (size, middle, phases) = (
            FftSize.AtLeast(padding * length, 2),
            start + 1.5 + ((length - 1) / 2.0),
            new ComplexLanes[batches][]
        );
        Centre = (length - 1) / 2.0;
        for (int batch = 0; batch < batches; batch++)
        {
            Span<Lanes> values = Scratch<Lanes>.Take(length + 2);
            Span<float> floats = System.Runtime.InteropServices.MemoryMarshal.Cast<Lanes, float>(values),
                all = plane.Floats;
            for (int lane = 0; lane < Count; lane++)
            {
                int line = (int)(((lane * batches) + batch + 0.5) * across / (Count * batches));
                (int at, int step) = down
                    ? ((start * plane.Stride) + line, plane.Stride)
                    : ((line * plane.Stride) + start, 1);
                for (int i = 0; i < length + 2; i++, at += step)
                {
                    floats[(i * Count) + lane] = all[at];
                }
            }

            phases[batch] = PhasesOf(values[..(length + 2)]);
            lines += (int)MathF.Round(Vector512.Sum(OneWhere(Above(phases[batch][size / 4].Power, 0.25f))));
        }
    }

    // The middle of a line, counted from its first value.
    private double Centre { get; }

    /// <summary>How far each frequency of a grid stands out from its neighbours.</summary>
    public GridPeaks Peaks()
    {
        const int Near = 4,
            Far = 9;
        double[] sizes = [.. Enumerable.Range(0, size).Select(bin => Coherence(bin).Magnitude)],
            strengths = new double[size];
        for (int bin = Far + 1; bin < size - Far; bin++)
        {
            double around = 0;
            for (int gap = Near; gap <= Far; gap++)
            {
                around += sizes[bin - gap] + sizes[bin + gap];
            }

            strengths[bin] = sizes[bin] - (around / (2 * (Far + 1 - Near)));
        }

        return new GridPeaks(strengths);
    }

    /// <summary>The grid whose factor is within a few samples of this one.</summary>
    public Stretch GridNear(double factor, int samples)
    {
        int bin = Enumerable
            .Range((int)Math.Round(size / factor) - samples, (2 * samples) + 1)
            .MaxBy(each => Coherence(each).Magnitude);
        (double before, double at, double after) = (
            Coherence(bin - 1).Magnitude,
            Coherence(bin).Magnitude,
            Coherence(bin + 1).Magnitude
        );
        factor = size / (bin + Math.Clamp((after - before) / (2 * Math.Max(1e-9, (2 * at) - before - after)), -1, 1));
        double turns = (Coherence(bin).Phase / Math.Tau) + (bin * Centre / size);
        return new Stretch(factor, Math.IEEERemainder(middle - ((turns + 0.5) * factor), factor));
    }

    // The mean product of the phases on the two sides of half this frequency.
    private Complex Coherence(int bin)
    {
        int widest = Math.Min((int)(Band * bin / 2), (size / 2) - ((bin + 1) / 2)),
            step = Math.Max(1, (widest + MostPairs) / MostPairs),
            pairs = 0;
        ComplexLanes sum = default;
        foreach (ComplexLanes[] batch in phases)
        {
            pairs = 0;
            for (int gap = 0; gap <= widest; gap += step, pairs++)
            {
                sum += batch[(bin / 2) - gap] * batch[((bin + 1) / 2) + gap];
            }
        }

        return new Complex(Vector512.Sum(sum.Re), Vector512.Sum(sum.Im))
            / Math.Max(1, pairs * Math.Max(lines, Count / 2));
    }

    private ComplexLanes[] PhasesOf(Span<Lanes> values)
    {
        int length = values.Length - 2;
        for (int i = 0; i < length; i++)
        {
            values[i] = values[i] + values[i + 2] - (values[i + 1] * 2);
        }

        // The energy around each place, by a recursion forwards and one backwards.
        Span<ComplexLanes> line = Scratch<ComplexLanes>.Take(size)[..size];
        line.Clear();
        Lanes running = Lanes.Zero,
            keep = Of(1 - (1f / Evening));
        for (int i = 0; i < length; i++)
        {
            line[i].Im = running = MulAdd(running, keep, Abs(values[i]));
        }

        running = Lanes.Zero;
        for (int i = length - 1; i >= 0; i--)
        {
            running = MulAdd(running, keep, line[i].Im);
            line[i] = new ComplexLanes(
                values[i] * float.SinPi((i + 0.5f) / length) / (running + Of(1e-3f)),
                Lanes.Zero
            );
        }

        FftPlan plan = FftPlan.For(size);
        plan.Forward(line);
        var sorted = new ComplexLanes[(size / 2) + 1];
        for (int frequency = 0; frequency < sorted.Length; frequency++)
        {
            ComplexLanes value = line[plan.PlaceOf[frequency]];
            sorted[frequency] = value * (Lanes.One / Sqrt(value.Power + Of(1e-8f)));
        }

        return sorted;
    }
}
