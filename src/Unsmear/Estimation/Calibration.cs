using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation;

/// <summary>Measures what a restoration's strength follows from, once the blur is known.</summary>
internal static class Calibration
{
    private const double UsualDetail = 0.07;

    public static Conditions Measure(Evidence evidence, Blur blur)
    {
        Survey survey = evidence.Survey;
        if (evidence.IsTooSmall || blur.ChangesNothing || blur is not IConvolution uniform)
        {
            double grain = Math.Max(Grain.Noise(survey.Grey), survey.Rounding);
            return new Conditions(grain, grain, UsualDetail, evidence.Gamma == Gamma.Srgb);
        }

        // Levels are read from the stored values, in which noise is about even, and the fill from wherever it is least.
        Candidate best = evidence.InBestView(Candidate.Of(evidence.Likeliest, blur));
        SpectralView stored = evidence.View(linearLight: false, best.View.WithoutLamps);
        SpectrumFit fit = best.View == stored ? best.Fit : stored.FitOf(uniform);
        (double noise, double error, double detail) = Levels(stored, Whittle.Fit(stored.Fine, fit, 5, holdShape: true), (float)Math.Min(best.Fill, stored.ExcessFill(fit, uniform)));
        noise = Math.Max(noise, survey.Rounding);
        return new Conditions(noise, double.Hypot(noise, Tune.Get("err", 0.5) * error), detail, best.View.LinearLight);
    }

    // Averages over the frequencies at which signal and noise are comparable, since there the strength matters.
    private static (double Noise, double Error, double Detail) Levels(SpectralView view, SpectrumFit fit, float fill)
    {
        FrequencySample sample = view.Fine;
        float[] rest = [.. fit.Rest.Select(value => (float)value)], shape = [.. fit.Shape.Select(value => (float)value)];
        Span<Lanes> slopes = stackalloc Lanes[shape.Length + 1];
        Lanes total = Of(1e-12f), noiseSum = Lanes.Zero, bothSum = Lanes.Zero, detailSum = Lanes.Zero;
        for (int index = 0; index < sample.Groups.Length; index++)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            (Lanes scene, Lanes noise) = Whittle.Powers(sample.TermsOf(index), rest);
            Lanes envelope = scene * fit.Model.Gain(shape, 1, group, slopes), signal = scene * fit.Model.Gain(shape, 0, group, slopes);
            Lanes both = MulAdd(envelope, Of(fill), noise), share = signal / (signal + both), weight = share * MulAdd(share, Of(-0.8f), Lanes.One) * group.Weight;
            total += weight;
            noiseSum += weight * LaneMath.Log(noise);
            bothSum += weight * LaneMath.Log(both);
            detailSum += weight * LaneMath.Log(Max(scene * DirectSolver.Laplacian(group.Fx, group.Fy), 1e-20f));
        }

        return (Math.Sqrt(Mean(noiseSum)), Math.Sqrt(Math.Max(0, Mean(bothSum) - Mean(noiseSum))), Math.Clamp(Math.Sqrt(Mean(detailSum)), 0.005, 1));

        double Mean(Lanes logs) => Math.Exp(Vector512.Sum(logs) / Vector512.Sum(total)) / Whittle.Shortfall(view.Periodogram);
    }
}
