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
/// Makes a example of a photograph: asks the product's proposers, restores with every candidate, and compares with the
/// truth.
/// </summary>
internal static class Labeller
{
    // Any change to a picture that needs nothing counts as this much harm, even if it happens to remove some noise.
    private const float NeedlessChange = -2;

    // What loses this many dB in a few cautious steps loses more in the end.
    private const double Hopeless = -2;
    private const int RoughSteps = 8;

    // A full example takes six times as long as one about lines alone, and only this share of them is full.
    private const double FullShare = 0.42;

    /// <summary>
    /// A full example, or a brief one without the free kernels. Which it is does not depend on the blur.
    /// </summary>
    public static LabelledCandidates LabelAny(Photograph photograph, Random random)
    {
        Func<IProposer, bool> brief = photograph.IsFixed
            ? proposer => proposer is not (KernelProposer or TrailProposer)
            : proposer => proposer is LineProposer or DiscProposer;
        return Label(photograph, random.Chance(photograph.IsFixed ? FullShare / 2 : FullShare) ? _ => true : brief);
    }

    public static LabelledCandidates Label(Photograph photograph, Func<IProposer, bool> isAsked)
    {
        using Recycling scope = Recycling.Open();
        var image = MaskedImage.Of(photograph.Taken);
        Exposure? exposure = photograph.IsHandled ? new Exposure(image, new RestoreOptions()) : null;
        var spectra = new SpectrumSet(exposure?.Measurable() ?? image, Gamma.Auto);
        Smear? trueLine = photograph.Line is { } smear ? exposure?.Placement.Inverse.Of(smear) ?? smear : null;
        var search = new CandidateSearch(spectra, CancellationToken.None);
        bool isSharp = photograph.Kind == Motion.Still;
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
                float gain = isSharp
                    ? NeedlessChange
                    : (float)(
                        exposure is { IsPlain: false }
                            ? GainOf(candidate.Blur, spectra, exposure, photograph.Truth)
                            : GainOf(candidate.Blur, spectra, photograph)
                    );
                bool isOff = candidate.Blur is LineBlur line && trueLine?.DistanceTo(line.Smear) > 2;
                outcomes.Add(
                    new Outcome(proposer, candidate.Origin, search.FeatureVectors[i], gain, gain >= 1 && !isOff)
                );
            }
        }

        return new LabelledCandidates(photograph.Scene, photograph.Kind, [.. outcomes]) { Skipped = [.. asked[false]] };
    }

    // What is taken off and put back, such as a comb, is no gain of the blur's.
    private static double GainOf(Blur blur, SpectrumSet spectra, Exposure exposure, Picture truth)
    {
        Statistics statistics = Calibration.Measure(spectra, blur);
        using Recycling scope = Recycling.Open();
        Plane wanted = MaskedImage.Luma(truth.Planes),
            before = MaskedImage.Luma(exposure.PutBack(image => image.Stored()));
        Plane after = MaskedImage.Luma(
            exposure.PutBack(image =>
                SceneSolver.Solve(image, blur, statistics, new RestoreOptions(), default, CancellationToken.None)
            )
        );
        return (blur is PathBlur ? Gains.AlignedPsnr(after, wanted) : Gains.Psnr(after, wanted))
            - Gains.Psnr(before, wanted);
    }

    // The luma alone is restored, which takes a third of the time, and a candidate that is plainly hopeless only
    // roughly.
    private static double GainOf(Blur blur, SpectrumSet spectra, Photograph photograph)
    {
        // What touches a still background is wrong, whatever it does for the things before it.
        if (photograph.Part is not null && blur is not ObjectsBlur)
        {
            return NeedlessChange;
        }

        (Plane before, float white) = (spectra.Image.Grey, spectra.Image.White);
        MaskedImage grey = spectra.Image.With([before], null);
        Plane truth = MaskedImage.Luma(photograph.Truth.Planes).Map(v => v / white);
        if (
            blur is IConvolution uniform
            && Gain(() => new RichardsonLucySolver(grey, uniform, false).Try(RoughSteps).Scene)
                is < Hopeless
                    and var rough
        )
        {
            return rough;
        }

        Statistics statistics = Calibration.Measure(spectra, blur);
        return blur is VaryingBlur && Gain(() => Solved(Quality.Fast)) is < Hopeless and var fast
            ? fast
            : Gain(() => Solved(Quality.Balanced));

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
            Plane after = restore();
            double whole =
                (blur is PathBlur ? Gains.AlignedPsnr(after, truth) : Gains.Psnr(after, truth))
                - Gains.Psnr(before, truth);

            // Things count where they are, but harm counts anywhere.
            return photograph.Part is { } part && whole > 0
                ? Gains.Psnr(after, truth, part) - Gains.Psnr(before, truth, part)
                : whole;
        }
    }
}
