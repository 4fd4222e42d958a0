using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Preparation;
using Unsmear.Solvers;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Labelling;

/// <summary>
/// Makes an example of a photograph: asks the product's proposers, restores with every candidate, and compares with the
/// truth.
/// </summary>
internal static class Labeller
{
    // Any change to a place that needs nothing counts as this much harm, even if it happens to remove some noise.
    private const float NeedlessChange = -2;

    // A candidate is needless if less than this share of what it covers moved.
    private const double LeastMoved = 0.15;

    // What loses this many dB in a few cautious steps loses more in the end.
    private const double Hopeless = -2;
    private const int RoughSteps = 8;

    public static LabelledCandidates Label(Photograph photograph, Func<IProposer, bool> isAsked, Hint? hint = null)
    {
        using Recycling scope = Recycling.Open();
        var image = MaskedImage.Of(photograph.Taken);
        Exposure? exposure = photograph.IsHandled ? new Exposure(image, new RestoreOptions()) : null;
        var spectra = new SpectrumSet(exposure?.Measurable() ?? image, Gamma.Auto);
        Smear? trueLine = photograph.Line is { } smear ? exposure?.Placement.Inverse.Of(smear) ?? smear : null;
        var search = new CandidateSearch(spectra, CancellationToken.None, hint);
        var outcomes = new List<Outcome>();
        ILookup<bool, int> asked = SearchContext
            .Proposers.Index()
            .ToLookup(each => isAsked(each.Item), each => each.Index);
        foreach (int proposer in asked[true])
        {
            search.Ask(proposer);
            for (int i = outcomes.Count; i < search.Candidates.Count; i++)
            {
                Candidate candidate = search.Candidates[i];
                (double gain, double share) =
                    photograph.Kind == Motion.Still ? (NeedlessChange, 1)
                    : exposure is { IsPlain: false } ? (GainOf(candidate.Blur, spectra, exposure, photograph), 1)
                    : GainOf(candidate, spectra, photograph);
                bool isOff = candidate.Blur is LineBlur line
                    ? trueLine?.DistanceTo(line.Smear) > 2
                    : trueLine is not null && candidate.Blur is not IConvolution;
                outcomes.Add(
                    new Outcome(
                        proposer,
                        candidate.Origin,
                        search.Features[i],
                        (float)gain,
                        gain >= 1 && !isOff,
                        (float)share
                    )
                );
            }
        }

        return new LabelledCandidates(photograph.Scene, photograph.Kind, [.. outcomes], [.. asked[false]]);
    }

    // What is taken off and put back, such as a comb, is no gain of the blur's.
    private static double GainOf(Blur blur, SpectrumSet spectra, Exposure exposure, Photograph photograph)
    {
        Statistics statistics = Calibration.Measure(spectra, blur);
        using Recycling scope = Recycling.Open();
        Plane wanted = MaskedImage.Luma(photograph.Truth.Planes),
            before = MaskedImage.Luma(exposure.PutBack(image => image.Stored()));
        Plane after = MaskedImage.Luma(
            exposure.PutBack(image =>
                SceneSolver.Solve(image, blur, statistics, new RestoreOptions(), default, CancellationToken.None)
            )
        );
        return GainOf(blur, photograph, before, after, wanted);
    }

    // A small shift is forgiven a kernel. Under a lopsided profile the input is shifted too, so that alone would pass
    // for a gain.
    private static double GainOf(Blur blur, Photograph photograph, Plane before, Plane after, Plane wanted)
    {
        double plain = Gains.Psnr(after, wanted) - Gains.Psnr(before, wanted);
        return blur is not PathBlur ? plain
            : photograph.IsUneven ? (plain + Gains.AlignedPsnr(after, wanted) - Gains.AlignedPsnr(before, wanted)) / 2
            : Gains.AlignedPsnr(after, wanted) - Gains.Psnr(before, wanted);
    }

    // The luma alone is restored, which takes a third of the time, and a candidate that is plainly hopeless only
    // roughly.
    private static (double Gain, double Share) GainOf(Candidate candidate, SpectrumSet spectra, Photograph photograph)
    {
        (Blur blur, Plane before, float white) = (candidate.Blur, spectra.Image.Grey, spectra.Image.White);
        Plane moved = photograph.IsStreet ? photograph.Moved : before.Blank().Fill(1);
        double movedShare = candidate.Support is { } shape
            ? moved.Crop(shape.Box).MeanProduct(shape.Hint) / shape.Hint.Mean()
            : moved.Mean();
        if (movedShare < LeastMoved)
        {
            return (NeedlessChange, 1);
        }

        Box box = candidate is { Origin: Origin.Thing, Blur: ObjectsBlur { Objects: [var thing] } }
            ? ObjectSolver.Window(thing, before.Bounds)
            : before.Bounds;
        MaskedImage grey = spectra.Image.With([before], null);
        Plane truth = MaskedImage.Luma(photograph.Truth.Planes).Map(v => v / white),
            errors = before.Map(truth, moved, (a, b, counts) => Lane.Square(a - b) * counts);
        double share = candidate is { Origin: Origin.Thing, Support: { } own }
            ? errors.MeanProduct(own.HintOver(before.Bounds).BoxMean(4)) / (errors.Mean() + 1e-12)
            : 1;
        if (
            blur is IConvolution uniform
            && Gain(() => new RichardsonLucySolver(grey, uniform, false).Try(RoughSteps).Scene)
                is < Hopeless
                    and var rough
        )
        {
            return (rough, share);
        }

        Statistics statistics = Calibration.Measure(spectra, blur);
        return (
            blur is VaryingBlur && Gain(() => Solved(Quality.Fast)) is < Hopeless and var fast
                ? fast
                : Gain(() => Solved(Quality.Balanced)),
            share
        );

        Plane Solved(Quality quality) =>
            SceneSolver
                .Solve(
                    grey,
                    blur,
                    statistics,
                    new RestoreOptions { Quality = quality },
                    default,
                    CancellationToken.None
                )[0]
                .Map(v => v / white);

        double Gain(Func<Plane> restore)
        {
            using Recycling scope = Recycling.Open();
            return GainOf(blur, photograph, before.Crop(box), restore().Crop(box), truth.Crop(box));
        }
    }
}
