using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// The frequencies that a <see cref="FrequencySample"/> keeps: all of the low ones, where a blur shows most, and fewer
/// of the high. They depend on the size alone, so tiles and frames share them.
/// </summary>
internal sealed class FrequencyChoice
{
    /// <summary>The number of smooth functions whose weighted sum is the log of the sharp scene's spectrum.</summary>
    public const int SceneTerms = 10;

    // The frequency at which the scene's first term, and the noise, are stated.
    private const float Reference = 0.1f;

    private static readonly RecentlyUsed<FrequencyChoice> Recent = new(12);

    private FrequencyChoice(Periodogram periodogram, int budget, float highest)
    {
        Spectrum power = periodogram.Power;
        List<(int Strip, int Row)> kept = Choose(power, budget, highest);
        (Groups, Terms) = (new(kept.Count), new(kept.Count * SceneTerms));
        int[] place = FftPlan.For(power.Height).PlaceOf;
        for (int i = 0; i < kept.Count; i++)
        {
            (int strip, int row) = kept[i];
            Lanes fx = power.FrequenciesOf(strip),
                fy = Lane.Of((float)row / power.Height),
                squared = Max((fx * fx) + (fy * fy), 1e-8f);

            // The lowest few cycles belong to the window and the lighting, and the column fx = 0 holds each value
            // twice.
            Lanes counts =
                Above(Square(fx * periodogram.TileWidth) + Square(fy * periodogram.TileHeight), 16)
                & Below(squared, highest * highest)
                & (Above(fx, 0) | Above(fy, 0));
            Groups.Span[i] = new FrequencySample.Group(
                fx,
                fy,
                OneWhere(counts),
                strip,
                place[(row + power.Height) % power.Height]
            );
            SetTerms(fx, fy, squared, Terms.Span.Slice(i * SceneTerms, SceneTerms));
            Frequencies += Vector512.Sum(OneWhere(counts));
        }
    }

    public AlignedBuffer<FrequencySample.Group> Groups { get; }

    public AlignedBuffer<Lanes> Terms { get; }

    public double Frequencies { get; }

    public static FrequencyChoice For(Periodogram periodogram, int budget, float highest) =>
        Recent.Get(new Key(periodogram.TileWidth, periodogram.TileHeight, budget, highest), () =>
            new FrequencyChoice(periodogram, budget, highest)
        );

    private static List<(int Strip, int Row)> Choose(Spectrum power, int budget, float highest)
    {
        var all = new List<(int Strip, int Row, double Radius)>();
        for (int strip = 0; strip < power.Strips; strip++)
        {
            for (int row = -(power.Height / 2) + 1; row < power.Height / 2; row++)
            {
                double fx = (double)strip * Count / power.Width,
                    fy = (double)row / power.Height,
                    middle = fx + (8.0 / power.Width);
                if ((fx * fx) + (fy * fy) < highest * highest)
                {
                    all.Add((strip, row, Math.Sqrt((middle * middle) + (fy * fy))));
                }
            }
        }

        // Keeping a share (full / radius)^1.5 leaves about 4·(full / highest)^1.5 of a disc, less the part that is
        // full.
        double share = Math.Min(1, (double)budget / Math.Max(1, all.Count)),
            full = highest * Math.Pow(share / (4 - (3 * Math.Pow(share, 0.45))), 1 / 1.5),
            owed = 0;
        var kept = new List<(int, int)>();
        foreach ((int strip, int row, double radius) in all)
        {
            owed += Math.Min(1, full / radius * Math.Sqrt(full / radius));
            if (owed >= 1)
            {
                kept.Add((strip, row));
                owed--;
            }
        }

        return kept;
    }

    // A power law that may bend, the lens's own softness, two harmonics of direction, and the ridges along the axes
    // that horizons and walls leave.
    private static void SetTerms(Lanes fx, Lanes fy, Lanes squared, Span<Lanes> terms)
    {
        Lanes log = LaneMath.Log(squared / (Reference * Reference)) * 0.5f,
            cos2 = ((fx * fx) - (fy * fy)) / squared,
            sin2 = fx * fy * 2 / squared;
        (terms[0], terms[1], terms[2], terms[3]) = (
            Lanes.One,
            log,
            log * log * 0.5f,
            (squared - Of(Reference * Reference)) * 8
        );
        (terms[4], terms[5], terms[6], terms[7]) = (cos2, sin2, (cos2 * cos2) - (sin2 * sin2), cos2 * sin2 * 2);
        (terms[8], terms[9]) = (
            Lanes.One / MulAdd(fx * fx / squared, Of(400), Lanes.One),
            Lanes.One / MulAdd(fy * fy / squared, Of(400), Lanes.One)
        );
    }

    private sealed record Key(int Width, int Height, int Budget, float Highest);
}
