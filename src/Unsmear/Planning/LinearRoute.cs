using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Solvers;

namespace Unsmear.Planning;

/// <summary>
/// Restores frames under a straight smear with the linear filter alone. It keeps the filters of the latest smears, and
/// allocates only for a new one.
/// </summary>
/// <param name="format">How the frames lie in memory.</param>
/// <param name="samples">Reads and writes them.</param>
/// <param name="statistics">The noise and the light of them all.</param>
internal sealed class LinearRoute(FrameFormat format, FrameSamples samples, Statistics statistics)
{
    // A filter along an axis takes some 50 kB, and any other six bytes a pixel.
    private const int MostFilters = 256,
        MostSlanted = 8;

    // The latest is last.
    private readonly List<Entry> entries = [];

    private bool IsMosaic => format.Layout == PixelLayout.Bayer;

    /// <summary>What was removed; null, with nothing written, if a sample is not a finite number.</summary>
    public Estimate? Restore(
        ReadOnlySpan<byte> frame,
        Span<byte> target,
        double length,
        double angle,
        double confidence
    )
    {
        Entry entry = EntryFor(length, angle, confidence);
        Plane[] planes = entry.Filter.Planes;
        if (!samples.Load(frame, planes, statistics.LinearLight))
        {
            return null;
        }

        for (int channel = 0; channel < (IsMosaic ? 4 : Math.Min(3, planes.Length)); channel++)
        {
            entry.Filter.Restore(channel);
        }

        samples.Store(planes, target, statistics.LinearLight);
        return entry.Estimate;
    }

    private Entry EntryFor(double length, double angle, double confidence)
    {
        int place = entries.Count - 1;
        while (place >= 0 && entries[place].Key != (length, angle, confidence))
        {
            place--;
        }

        Entry entry = place < 0 ? NewEntry(length, angle, confidence) : entries[place];
        if (place >= 0)
        {
            entries.RemoveAt(place);
        }

        entries.Add(entry);
        return entry;
    }

    private Entry NewEntry(double length, double angle, double confidence)
    {
        using Recycling lasting = Recycling.Suspend();
        (LineBlur line, int shrink) = (new(length, angle), IsMosaic ? 2 : 1);
        var own = (LineBlur)Rescaled.Uniform(line, 1.0 / shrink);
        var filter = new LineFilter(
            own,
            new Box(0, 0, format.Width / shrink, format.Height / shrink),
            IsMosaic ? 4 : format.Channels,
            // Neighbours in a mosaic's quarter lie twice as far apart, and differ more.
            LinearSolver.SharedWeight(statistics) / shrink,
            entries.Select(each => each.Filter)
        );
        bool isSlanted = !LineFilter.IsAlongAxis(own);
        if (entries.Count(each => each.IsSlanted == isSlanted) >= (isSlanted ? MostSlanted : MostFilters))
        {
            entries.RemoveAt(entries.FindIndex(each => each.IsSlanted == isSlanted));
        }

        return new Entry(
            (length, angle, confidence),
            filter,
            isSlanted,
            new Estimate(line, confidence, Math.Round(statistics.Noise, 5))
            {
                Gamma = statistics.LinearLight ? Gamma.Srgb : Gamma.None,
            }
        );
    }

    private sealed record Entry((double, double, double) Key, LineFilter Filter, bool IsSlanted, Estimate Estimate);
}
