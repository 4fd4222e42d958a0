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
        return samples.Filter(frame, target, entry.Filter, entry.Room, statistics.LinearLight) ? entry.Estimate : null;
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
        var filter = new LinearFilter(
            own,
            new Box(0, 0, format.Width / shrink, format.Height / shrink),
            // Neighbours in a mosaic's quarter lie twice as far apart, and differ more.
            LinearSolver.SharedWeight(statistics) / shrink
        );
        LinearFilter.Room room = filter.RoomFor(samples.Channels, [.. entries.Select(each => each.Room).Distinct()]);
        if (
            entries.Count(each => each.Filter.IsAlongAxis == filter.IsAlongAxis)
            >= (filter.IsAlongAxis ? MostFilters : MostSlanted)
        )
        {
            entries.RemoveAt(entries.FindIndex(each => each.Filter.IsAlongAxis == filter.IsAlongAxis));
        }

        return new Entry(
            (length, angle, confidence),
            filter,
            room,
            new Estimate(line, confidence, Math.Round(statistics.Noise, 5))
            {
                Gamma = statistics.LinearLight ? Gamma.Srgb : Gamma.None,
            }
        );
    }

    private sealed record Entry(
        (double, double, double) Key,
        LinearFilter Filter,
        LinearFilter.Room Room,
        Estimate Estimate
    );
}
