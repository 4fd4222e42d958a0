using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Refinement;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers a smeared background with sharp subjects before it, as when the camera follows them.</summary>
internal sealed class PanProposer : IProposer
{
    // Less than this share of the detail is a thing, and not a background.
    private const double LeastMoving = 0.3;

    private const int SmallestSubject = 600,
        MostSubjects = 32;

    public BlurKind Kind => BlurKind.Objects;

    public double Cost => 0.2;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (context is not { Hint: null, Map: { MovingShare: > LeastMoving } map })
        {
            return [];
        }

        // A blank wall is no subject, though it may be read as still.
        Plane still = map.Moved.Map(map.Gate.Detail, (moved, detail) => (Lanes.One - moved) * detail).Gaussian(1);
        if (still.Range().Greatest < 0.5)
        {
            return [];
        }

        // The whole picture's spectrum measures the smear best, if it shows the same one.
        (Smear read, Smear line) = (
            map.Likeliest(_ => 1).Smear,
            SpectralRefinement.Refine(context.SpectrumSet, context.Lines[0]).Blur.Typical
        );
        bool isLine = line.DistanceTo(read) < read.Length / 4;
        RegionProposal rough = map.Gate.InPixels(
            still.Map(v => OneWhere(Below(v, 0.5f))),
            still.Bounds,
            isLine ? line : read
        );
        if (
            ObjectRefinement.Refine(context.SpectrumSet.Image, rough, isLine ? _ => line : null, isBackground: true)
            is not { Support: { } background } found
        )
        {
            return [];
        }

        Box whole = context.SpectrumSet.Image.Bounds;
        MovingObject[] subjects = Subjects(background.HintOver(whole), rough.HintOver(whole));
        var frame = new MovingObject(whole, background.Smear.ToBlur())
        {
            Outline =
            [
                [(0, 0), (whole.Right, 0), (whole.Right, whole.Bottom), (0, whole.Bottom)],
            ],
        };
        return subjects.Length == 0
            ? []
            : [found with { Origin = Origin.Pan, Blur = new ObjectsBlur([frame, .. subjects]) }];
    }

    // The gaps in the background's outline, where the map too sees something still. They are grown, since a sharp edge
    // that is left in the background would ring across it.
    private static MovingObject[] Subjects(Plane outline, Plane mapped) =>
        [
            .. Islands
                .Of(
                    outline
                        .Map(mapped, (a, b) => OneWhere(Below(Min(a, b), 0.5f)))
                        .Gaussian(2.5)
                        .Map(near => OneWhere(Above(near, 0.15f)))
                )
                .Where(pixels => pixels.Count > SmallestSubject && pixels.Any(at => mapped[at.X, at.Y] < 0.5f))
                .OrderByDescending(pixels => pixels.Count)
                .Take(MostSubjects)
                .Select(pixels => RegionProposal.Of(pixels, default).ToObject()),
        ];
}
