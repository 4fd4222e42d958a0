using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Estimation.LagSpace;

/// <summary>Proposes smears for a picture that is blurred alike all over, from its windows at several scales.</summary>
internal sealed class LagProposer
{
    /// <summary>A window is at most this large, and at least this many pixels each way.</summary>
    public const int Widest = 128,
        Tallest = 96,
        SmallestSide = 12;

    private const int MostWindows = 4;

    private readonly int readings;
    private readonly (Smear Smear, double Chance)[] likely;

    /// <param name="grey">The picture.</param>
    /// <param name="scales">
    /// The scales at which to read it, from the finest. A smear that may outreach them all is read at coarser ones too.
    /// </param>
    public LagProposer(Plane grey, IReadOnlyList<double> scales)
    {
        List<(double Scale, SmearChances Chances)> read =
        [
            .. Work.Select(scales.Count, i => Read(grey, scales[i])).SelectMany(each => each),
        ];
        for (
            double scale = scales[^1] / Math.Sqrt(2);
            read.Count > 0 && read[^1].Chances.Beyond > 0.2;
            scale /= Math.Sqrt(2)
        )
        {
            if (Read(grey, scale) is not [_, ..] coarser)
            {
                break;
            }

            read.AddRange(coarser);
        }

        readings = read.Count;

        // A reading has no say on smears that it cannot reach.
        double total = read.Sum(each => 1 - each.Chances.Beyond) + 1e-9;
        likely =
        [
            .. read.SelectMany(each =>
                each.Chances.Likely.Append((default, each.Chances.None))
                    .Select(lag => (lag.Item1 * (1 / each.Scale), lag.Item2 / total))
            ),
        ];
        Defocus = read.Take(Math.Max(1, read.Count / 2))
            .Select(each => each.Chances.Defocus / each.Scale)
            .DefaultIfEmpty()
            .Average();
    }

    /// <summary>The diameter of the defocus, by the finer scales.</summary>
    public double Defocus { get; }

    /// <summary>The modes of the chances, the likeliest first, each with the chance within a radius of it.</summary>
    public IEnumerable<(Smear Smear, double Chance)> Modes(double radius)
    {
        var left = likely.OrderByDescending(lag => lag.Chance).Take(400 * readings).ToList();
        while (left.Count > 0)
        {
            Smear mode = left.Take(12).MaxBy(seed => Near(seed.Smear).Sum(lag => lag.Chance)).Smear;
            for (int shift = 0; shift < 3 && mode != default; shift++)
            {
                var near = Near(mode);
                mode =
                    near.Aggregate(default(Smear), (sum, lag) => sum + (lag.Smear.Like(mode) * lag.Chance))
                    * (1 / near.Sum(lag => lag.Chance));
            }

            yield return (mode, Near(mode).Sum(lag => lag.Chance));
            left.RemoveAll(lag => lag.Smear.DistanceTo(mode) <= 1.25 * radius);
        }

        List<(Smear Smear, double Chance)> Near(Smear smear) =>
            left.FindAll(lag => lag.Smear.DistanceTo(smear) <= radius);
    }

    private static (double, SmearChances)[] Read(Plane grey, double scale)
    {
        if (Math.Min(grey.Width, grey.Height) * scale < SmallestSide)
        {
            return [];
        }

        using Recycling scope = Recycling.Open();
        Plane scaled = grey.Scaled(scale);
        Box[] windows = DetailedWindows.Of(scaled, Widest, Tallest, MostWindows);
        return Work.Select(windows.Length, i => (scale, LagEstimator.ForText.Read(scaled.Crop(windows[i]))));
    }
}
