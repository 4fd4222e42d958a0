using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers moving things over a still background.</summary>
internal sealed class ObjectProposer : IProposer
{
    // Where more of the patches than this show a smear, there is no still background.
    private const double MostCover = 0.7;

    public BlurKind Kind => BlurKind.Objects;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (context.Grid is not { } grid)
        {
            return [];
        }

        double cover = grid.Telling.Count() / (double)grid.Patches.Length;
        List<FoundObject> things = cover < MostCover ? ObjectSearch.Anywhere(grid, context.Cancellation) : [];
        if (things.Count == 0)
        {
            return [];
        }

        // A sharp background plainly refutes the smear of the things before it.
        double[][] gains = [.. things.Select(thing => grid.Gains(patch => patch.GainOf(thing.Object.Smear!)))];
        Smear line = context.Line.Blur.Typical * (1.0 / context.GridFactor);
        double[] diagnostics =
        [
            Math.Log(1.001 - things.Min(thing => thing.Belief)),
            Math.Log(1.001 - things.Max(thing => thing.Belief)),
            gains.Min(PatchGrid.RefutingShare),
            Math.Asinh(gains.Max(each => each.Sum()) / 100),
            cover,
            Math.Log(things.Count),
            things.Count(thing => thing.Object.Smear!.Smear.DistanceTo(line) < 3),
            things.Sum(thing => thing.Cells.Mean()),
        ];
        var blur = new ObjectsBlur(things.Select(thing => Rescaled.Object(thing.Object, context.GridFactor)));
        return [new Candidate(blur, Origin.Objects) { Diagnostics = diagnostics }];
    }
}
