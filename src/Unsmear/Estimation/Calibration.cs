using Unsmear.Blurs;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation;

/// <summary>Measures what a restoration's strength follows from, once the blur is known.</summary>
internal static class Calibration
{
    // A kernel's error counts as noise; the fill shows only the part of it that is the same everywhere.
    private const double ErrorShare = 1.2;

    // A line or a disc whose zeros are filled further than this is only roughly the blur.
    private const double RoughFill = 0.15;

    // Fitted on simulated and real shake: the odds on the cautious solver for a kernel with no zeros right, and the
    // least in linear light, where bright things magnify any error. Below the last it would add nothing for its time.
    private const double RoughestCaution = 4,
        LinearCaution = 0.3,
        LeastCaution = 0.06;

    // A measured kernel's misfit is this many times what its spectrum shows.
    private const double HiddenError = 1.4;

    // A measured field is off by about this share of what a typical part fails to fit. One that bends stands for a
    // hand's path, which it follows only roughly. Both were fitted on simulated and real streets.
    private const double FieldError = 0.8,
        BentFieldError = 1.7;

    public static Statistics Measure(SpectrumSet spectra, Blur blur)
    {
        MaskedImage image = spectra.Image;
        if (blur is IConvolution && !blur.ChangesNothing && !spectra.IsTooSmall)
        {
            return OfUniform(spectra, blur, mayBeRough: !spectra.IsGlance);
        }

        Statistics[] parts =
            spectra.IsTooSmall || blur.ChangesNothing
                ? []
                :
                [
                    .. UniformParts(image, blur)
                        .Select(part =>
                        {
                            using Recycling scope = Recycling.Open();
                            return OfUniform(
                                new SpectrumSet(image.Crop(part.Box), spectra.Gamma, part.Mask),
                                part.Blur,
                                mayBeRough: false
                            );
                        }),
                ];
        if (parts.Length == 0)
        {
            double grain = Math.Max(Grain.Noise(image.Grey), image.Rounding);
            return new Statistics(grain, grain, Statistics.UsualDetail, spectra.Gamma == Gamma.Srgb);
        }

        // A part that holds a cut or some background seems noisier than it is, so the lower values count. Under a
        // varying blur much of a part's misfit is the change across it, which the solver does model.
        int linear = parts.Count(part => part.LinearLight);
        double noise = Rank(part => part.Noise, 3),
            misfit = blur is VaryingBlur
                ? Math.Sqrt(noise * Math.Max(noise, parts.Min(part => part.Misfit)))
                : Rank(part => part.Misfit, 3);
        if (blur is FieldBlur field)
        {
            misfit = double.Hypot(
                misfit,
                Rank(part => part.Misfit, 2) * (field.Grid.Bend == default ? FieldError : BentFieldError)
            );
        }

        return new Statistics(
            noise,
            misfit,
            Rank(part => part.Detail, 2),
            2 * linear == parts.Length ? spectra.LikelyLinear : 2 * linear > parts.Length
        );

        double Rank(Func<Statistics, double> value, int divisor) =>
            parts.Select(value).Order().ElementAt((parts.Length - 1) / divisor);
    }

    // A window over an object's box that tapers inwards from its outline.
    private static Plane Taper(MovingObject thing) =>
        Outlines
            .Mask(thing, thing.Box)
            .Gaussian(Math.Max(4, Math.Min(thing.Box.Width, thing.Box.Height) / 14.0))
            .Map(inside => Lane.Square(Lane.Max((inside * 2) - Lanes.One, 0)));

    // A few parts of the picture within which the blur is about uniform.
    private static IEnumerable<(Box Box, Plane? Mask, LineBlur Blur)> UniformParts(MaskedImage image, Blur blur)
    {
        const int Count = 7,
            LargestSide = 768;
        var parts = blur switch
        {
            ObjectsBlur objects => objects.Objects.Select(thing => (thing.Box, (Plane?)Taper(thing), thing.Smear!)),
            SegmentBlur steps when steps.Axis.X * steps.Axis.Y == 0 => steps.Segments.Select(segment =>
                (
                    DividedSpectra.PartOf(image.Bounds, steps, segment)?.Box ?? default,
                    (Plane?)null,
                    new LineBlur(segment.Length!.Value, steps.Angle)
                )
            ),
            _ => TexturedBoxes
                .Find(image.Grey, Math.Clamp((int)(6 * blur.Typical.Length), 96, LargestSide), Count)
                .Select(box =>
                    (
                        box,
                        (Plane?)null,
                        ((VaryingBlur)blur)
                            .Field(new Box(box.X + (box.Width / 2), box.Y + (box.Height / 2), 1, 1))[0, 0]
                            .ToBlur()
                    )
                ),
        };
        return parts
            .Where(part =>
                Math.Min(part.Item1.Width, part.Item1.Height) >= SpectrumSet.SmallestSide
                && part.Item3.Length > 2
                && part.Item1.Width > 2.5 * Math.Abs(part.Item3.Smear.X)
                && part.Item1.Height > 2.5 * Math.Abs(part.Item3.Smear.Y)
            )
            .Take(Count);
    }

    // Levels are read from the stored values, in which noise is about even, and the fill from wherever it is least.
    private static Statistics OfUniform(SpectrumSet spectra, Blur blur, bool mayBeRough)
    {
        SpectralMatch best = spectra.InBestView(SpectralMatch.Of(spectra.Likeliest, blur));
        SpectralView stored = spectra.View(linearLight: false, best.View.WithoutLamps);
        SpectrumFit fit = best.View == stored ? best.Fit : stored.FitOf(best.Convolution);

        // A path may have been fitted to this very spectrum, so some of its error is hidden.
        double shown = Math.Min(best.Fill, stored.ExcessFill(fit, best.Convolution));
        double fill = Math.Max(shown, blur is PathBlur ? 0.02 + (0.4 * best.Fit.Fill) : 0);
        (double noise, double error, double detail) = Levels(
            stored,
            Whittle.Fit(stored.Fine, fit, 5, holdShape: true),
            (float)fill
        );
        noise = Math.Max(noise, spectra.Image.Rounding);
        var statistics = new Statistics(noise, double.Hypot(noise, ErrorShare * error), detail, best.View.LinearLight);
        if (!mayBeRough || (blur is not PathBlur && shown < RoughFill))
        {
            return statistics;
        }

        bool linearLight =
            spectra.Gamma == Gamma.Auto ? LightChoice.IsLinear(spectra, blur, fill) : spectra.LikelyLinear;
        double caution = (RoughestCaution * shown * shown) + (linearLight ? LinearCaution : 0);
        return statistics with
        {
            Misfit = statistics.Misfit * (blur is PathBlur ? HiddenError : 1),
            LinearLight = linearLight,
            Caution = caution < LeastCaution ? 0 : caution,
        };
    }

    // Averages over the frequencies at which signal and noise are comparable, since there the strength matters.
    private static (double Noise, double Error, double Detail) Levels(SpectralView view, SpectrumFit fit, float fill)
    {
        FrequencySample sample = view.Fine;
        float[] rest = [.. fit.Rest.Select(value => (float)value)],
            shape = [.. fit.Shape.Select(value => (float)value)];
        Span<Lanes> slopes = stackalloc Lanes[shape.Length + 1];
        Lanes total = Of(1e-12f),
            noiseSum = Lanes.Zero,
            bothSum = Lanes.Zero,
            detailSum = Lanes.Zero;
        for (int index = 0; index < sample.Groups.Length; index++)
        {
            ref readonly FrequencySample.Group group = ref sample.Groups[index];
            (Lanes scene, Lanes noise) = Whittle.Powers(sample.TermsOf(index), rest);
            Lanes envelope = scene * fit.Model.Gain(shape, 1, group, slopes),
                signal = scene * fit.Model.Gain(shape, 0, group, slopes);
            Lanes both = MulAdd(envelope, Of(fill), noise),
                share = signal / (signal + both),
                weight = share * MulAdd(share, Of(-0.8f), Lanes.One) * group.Weight;
            total += weight;
            noiseSum += weight * LaneMath.Log(noise);
            bothSum += weight * LaneMath.Log(both);
            detailSum += weight * LaneMath.Log(Max(scene * Laplacian.At(group.Fx, group.Fy), 1e-20f));
        }

        return (
            Math.Sqrt(Mean(noiseSum)),
            Math.Sqrt(Math.Max(0, Mean(bothSum) - Mean(noiseSum))),
            Math.Clamp(Math.Sqrt(Mean(detailSum)), 0.005, 1)
        );

        double Mean(Lanes logs) =>
            Math.Exp(Vector512.Sum(logs) / Vector512.Sum(total)) / Whittle.Shortfall(view.Periodogram);
    }
}
