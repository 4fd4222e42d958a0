using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers a smear that differs across the whole picture: as the smooth field that most of the smear map agrees with,
/// and as steps.
/// </summary>
internal sealed class FieldProposer : IProposer
{
    // The map is right to about a pixel and this share of the length.
    private const double Share = 0.12;

    public BlurKind Kind => BlurKind.Varying;

    public double Cost => 1;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (context.Map is not { Samples.Count: >= 3 } map || (map.IsMostlyStill && !context.Insists))
        {
            return [];
        }

        SpectrumSet spectra = context.SpectrumSet;
        SmearSample[] samples =
        [
            .. map
                .Samples.Select(each => each with { Weight = each.Weight * each.Weight })
                .OrderByDescending(each => each.Weight),
        ];
        SmoothField rough = SmoothField
            .Consensus(spectra.Image.Bounds, samples[..Math.Max(3, samples.Length / 2)], 1, Share)
            .Refitted(samples, SmoothField.Affine, 1, Share);
        Plane light = spectra.LikelyLinear ? SpectrumSet.LightOf(spectra.Image) : spectra.Image.Grey;
        List<Candidate> fields = FieldRefinement.Refine(light, rough, map, context.Cancellation);
        Candidate? steps = SegmentSearch
            .For(light.Pooled(map.Gate.Factor), map.Gate.Factor, samples, context.Cancellation)
            ?.Offer(fields.FirstOrDefault()?.Blur as FieldBlur);
        return steps is null ? fields : [.. fields, steps];
    }
}
