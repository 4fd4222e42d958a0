using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// How well some PSFs fit several frames, ring by ring of frequencies. At each frequency one scene explains a part of
/// the frames' power, and the rest is noise and the PSFs' error. So no prior is needed to tell them apart.
/// </summary>
internal sealed class JointSpectra
{
    private const int Rings = 10;

    // The misfit is read where the scene explains about this many times as much. The PSFs were fitted to these very
    // frames, so it is this many times what they show.
    private const double Knee = 4,
        HiddenError = 1.5;

    // In linear light, bright parts err more than the mean. Simulated bursts gained 0.4 dB by this factor.
    private const double BrightError = 2;

    // For each ring, as means over it: the power that the scene explains, what each other frame leaves, and the gains.
    private readonly (double Explained, double Left, double Gain)[] rings = new (double, double, double)[Rings];

    /// <param name="frames">The frames' spectra.</param>
    /// <param name="responses">Those of their PSFs.</param>
    /// <param name="area">The pixels that count, by which powers become variances.</param>
    /// <param name="cell">The pixels that each cell stands for, a side.</param>
    public JointSpectra(Spectrum[] frames, Spectrum[] responses, double area, int cell)
    {
        Cell = cell;
        int[] cycles = FftPlan.For(frames[0].Height).FrequencyAt;
        var sums = new (double Explained, double Left, double Gain, int Count)[Rings];
        (int height, Spectrum first) = (frames[0].Height, frames[0]);
        using Recycling scope = Recycling.Open();
        (Spectrum matched, Spectrum powers) = (first.Blank(), first.Blank());
        foreach ((Spectrum frame, Spectrum response) in frames.Zip(responses))
        {
            using Recycling each = Recycling.Open();
            Spectrum own = frame.Unset();
            matched.Set(matched, own.Set(frame, response, (g, h) => g.TimesConjugate(h)), (a, b) => a + b);
            powers.Set(powers, own.Set(frame, response, (g, h) => new ComplexLanes(g.Power, h.Power)), (a, b) => a + b);
        }

        for (int strip = 0; strip < first.Strips; strip++)
        {
            for (int i = 0; i < height; i++)
            {
                (Lanes fx, float fy) = (
                    first.FrequenciesOf(strip),
                    (float)Math.Min(cycles[i], height - cycles[i]) / height
                );
                ComplexLanes power = powers.Strip(strip)[i];
                (Lanes explained, Lanes place) = (
                    matched.Strip(strip)[i].Power / (power.Im + Of(1e-12f)),
                    Sqrt(Square(fx) + Of(fy * fy)) * (2 * Rings)
                );
                for (int lane = 0; lane < Count; lane++)
                {
                    if (place[lane] is > 0.4f and < Rings)
                    {
                        ref var sum = ref sums[(int)place[lane]];
                        sum = (
                            sum.Explained + explained[lane],
                            sum.Left + power.Re[lane] - explained[lane],
                            sum.Gain + power.Im[lane],
                            sum.Count + 1
                        );
                    }
                }
            }
        }

        foreach ((int ring, var sum) in sums.Index())
        {
            double count = Math.Max(1, sum.Count);
            rings[ring] = (
                sum.Explained / count / area,
                (Math.Max(0, sum.Left) / count / area / (frames.Length - 1)) + 1e-12,
                sum.Gain / count
            );
        }
    }

    /// <summary>The pixels that each cell stands for, a side.</summary>
    public int Cell { get; }

    /// <summary>The log of the share of the power that is left, over the lower rings. Less is better.</summary>
    public double Cost => rings[..(Rings / 2)].Average(ring => Math.Log(ring.Left / (ring.Explained + ring.Left)));

    /// <summary>The chance that the PSFs are right, by the share of the coarse detail that they explain.</summary>
    public double Confidence => Math.Min(0.9, 1 / (1 + (20 * rings[..2].Sum(ring => ring.Left) / rings[1].Explained)));

    /// <summary>How many times the noise the scene explains, in the upper half of the frequencies.</summary>
    public double FineSignal =>
        rings[(Rings / 2)..].Sum(ring => ring.Explained) / rings[(Rings / 2)..].Sum(ring => ring.Left);

    /// <summary>
    /// One frame's statistics. The misfit is read where the scene sinks into it, since there it matters.
    /// </summary>
    public Statistics Statistics(bool linearLight)
    {
        double[] weights =
        [
            .. rings.Select(ring =>
                Math.Max(ring.Explained / ring.Left - 1, 0.01) is var ratio
                    ? ratio / Math.Pow(1 + (ratio / Knee), 2)
                    : 0
            ),
        ];
        double misfit = Math.Exp(
                rings.Zip(weights, (ring, weight) => weight * Math.Log(ring.Left)).Sum() / weights.Sum() / 2
            ),
            detail = Math.Sqrt(
                rings[1..4]
                    .Select(
                        (ring, i) =>
                            Math.Max(ring.Explained - ring.Left, 0.1 * ring.Left)
                            / ring.Gain
                            * Math.Pow(2 * Math.Sin(Math.PI * (i + 1.5) / (2 * Rings)), 2)
                    )
                    .Average()
            );
        return new Statistics(
            Math.Min(misfit, Math.Sqrt(rings.Min(ring => ring.Left))),
            HiddenError * misfit * (linearLight ? BrightError : 1),
            Math.Clamp(detail / Cell, 0.005, 0.3),
            linearLight
        );
    }
}
