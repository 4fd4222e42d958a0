using Unsmear.Blurs;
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

    public double Cost => 3;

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
        fields.RemoveAll(field =>
            !context.Insists && field.Origin != Origin.Bent && IsLine((VaryingBlur)field.Blur, context)
        );
        return steps is null ? fields : [.. fields, steps];
    }

    // A field that is everywhere within a pixel of the spectrum's line is that line, which is already a candidate.
    private static bool IsLine(VaryingBlur field, SearchContext context)
    {
        const int Nodes = 5;
        (Box picture, Smear line) = (context.SpectrumSet.Image.Bounds, context.Line.Blur.Typical);
        return Enumerable
            .Range(0, Nodes * Nodes)
            .Select(i => new Smear(picture.Width * ((i % Nodes) + 0.5), picture.Height * ((i / Nodes) + 0.5)))
            .All(place => field.SmearAt(place * (1.0 / Nodes), picture).DistanceTo(line) < 1);
    }
}
