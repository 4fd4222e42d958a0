using Unsmear.Blurs;
using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Fits each frame's straight smear to what the other frames predict of it, frequency by frequency. One compressed
/// picture gives a smear to about a pixel; unlike smears fill each other's zeros, and so give a tenth of that.
/// </summary>
internal sealed class RelativeLines
{
    private const int Sweeps = 5;

    // Compression leaves little above this many cycles a pixel.
    private const float Highest = 0.3f;

    // The window's own error, as a share of the scene's power.
    private const float Leak = 0.002f;

    // The probe of a slope, in cycles, and the longest step, in pixels.
    private const float Probe = 0.01f,
        LongestStep = 1.5f;

    private readonly Spectrum[] slopes,
        responses;
    private readonly Spectrum sum,
        power;
    private readonly float noise,
        detail;

    /// <param name="views">The frames on a periodic canvas.</param>
    /// <param name="window">A smooth weight on that canvas.</param>
    /// <param name="blurs">Their blurs.</param>
    /// <param name="statistics">The noise and the detail of one frame.</param>
    public RelativeLines(Plane[] views, Plane window, IConvolution[] blurs, Statistics statistics)
    {
        var whitening = Spectrum.OfGain(window.Width, window.Height, (fx, fy) => Sqrt(Laplacian.At(fx, fy)));
        slopes = Work.Select(views.Length, i =>
            Fft.Forward(Fft.Filter(views[i], whitening).Map(window, (v, w) => v * w))
        );
        responses = Array.ConvertAll(blurs, blur => blur.Response(window.Width, window.Height));
        (noise, detail) = ((float)Math.Pow(statistics.Misfit, 2), (float)Math.Pow(statistics.Detail, 2));
        (sum, power) = (whitening.Blank(), whitening.Blank());
        for (int source = 0; source < views.Length; source++)
        {
            Add(source, 1);
        }
    }

    /// <summary>The smears, fitted in turns. A null one is held as it is.</summary>
    public Smear?[] Fitted(Smear?[] smears)
    {
        for (int turn = 0; turn < Sweeps * smears.Length; turn++)
        {
            int source = turn % smears.Length;
            if (smears[source] is { } smear)
            {
                Add(source, -1);
                Smear next = smear + Step(source, smear);
                smears[source] = next;
                responses[source]
                    .Set(responses[source], (_, fx, fy) => new ComplexLanes(Gain(next, fx, fy), Lanes.Zero));
                Add(source, 1);
            }
        }

        return smears;
    }

    private static Lanes Gain(Smear smear, Lanes fx, Lanes fy) =>
        LaneMath.Sinc((fx * (float)smear.X) + (fy * (float)smear.Y));

    private void Add(int source, float sign) =>
        sum.EachStrip(strip =>
        {
            Span<ComplexLanes> values = slopes[source].Strip(strip),
                gains = responses[source].Strip(strip);
            Span<ComplexLanes> sums = sum.Strip(strip),
                powers = power.Strip(strip);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = sums[i].Plus(values[i].TimesConjugate(gains[i]), Of(sign));
                powers[i].Re = MulAdd(gains[i].Power, Of(sign), powers[i].Re);
            }
        });

    // A Gauss-Newton step, in which each frequency counts by how surely the others predict it.
    private Smear Step(int source, Smear smear)
    {
        int[] cycles = FftPlan.For(sum.Height).FrequencyAt;
        (Lanes xx, Lanes xy, Lanes yy, Lanes x, Lanes y) = (Of(1e-12f), Lanes.Zero, Of(1e-12f), Lanes.Zero, Lanes.Zero);
        for (int strip = 0; strip < sum.Strips && sum.FrequenciesOf(strip)[0] < Highest; strip++)
        {
            Lanes fx = sum.FrequenciesOf(strip);
            for (int i = 0; i < cycles.Length; i++)
            {
                Lanes fy = Of((float)(2 * cycles[i] < sum.Height ? cycles[i] : cycles[i] - sum.Height) / sum.Height);
                Lanes phase = (fx * (float)smear.X) + (fy * (float)smear.Y),
                    gain = LaneMath.Sinc(phase);
                Lanes slope = (LaneMath.Sinc(phase + Of(Probe)) - LaneMath.Sinc(phase - Of(Probe))) / (2 * Probe);
                Lanes error = MulAdd(Laplacian.At(fx, fy), Of(noise), Of(Leak * detail));
                Lanes doubt = Lanes.One / (power.Strip(strip)[i].Re + (error / detail));
                ComplexLanes scene = sum.Strip(strip)[i] * doubt,
                    left = slopes[source].Strip(strip)[i] - (scene * gain);
                Lanes weight =
                    (Lanes.One / (error * MulAdd(gain * gain, doubt, Lanes.One)))
                    & Below(Square(fx) + Square(fy), Highest * Highest);
                Lanes stiffness = scene.Power * slope * slope * weight,
                    pull = left.TimesConjugate(scene).Re * slope * weight;
                (xx, xy, yy) = (xx + (stiffness * fx * fx), xy + (stiffness * fx * fy), yy + (stiffness * fy * fy));
                (x, y) = (x + (pull * fx), y + (pull * fy));
            }
        }

        double[,] normal =
        {
            { Vector512.Sum(xx), 0 },
            { Vector512.Sum(xy), Vector512.Sum(yy) },
        };
        Smear step = Cholesky.Solve(normal, [Vector512.Sum(x), Vector512.Sum(y)]) is [var across, var down]
            ? new Smear(across, down)
            : default;
        return step * Math.Min(1, LongestStep / (step.Length + 1e-9));
    }
}
