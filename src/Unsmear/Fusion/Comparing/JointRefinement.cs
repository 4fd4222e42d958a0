using Unsmear.Blurs;
using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Holds each frame against a draft of the scene: it is aligned more closely, a doubtful blur is measured again, and
/// whatever disagrees is masked.
/// </summary>
/// <param name="Sources">The frames, improved.</param>
/// <param name="Lattice">The grid of the masks.</param>
/// <param name="Agreement">The masks.</param>
internal sealed record JointRefinement(SourceFrame[] Sources, Lattice Lattice, Agreement Agreement)
{
    // All frames are in memory at once, so together they get this many cells, and each at most that many.
    private const double AllCells = 6e6,
        MostCells = 6e5;

    // A frame has a say in the draft if its blur is this sure, and less sure than most by no more than that.
    private const double Sure = 0.5,
        LessSure = 0.2;

    // A blur is measured again if its frame errs this many times as much as most, or is trusted in this share of what
    // they are.
    private const double Erring = 1.6,
        Trusted = 0.85;

    // A kernel replaces a frame's blur if it leaves less than this share of the error.
    private const double Better = 0.85;

    private const int Comparisons = 3,
        Steps = 3;

    /// <summary>A plane over a box that is 1 within the region, or everywhere if there is none.</summary>
    public static Plane Focus(Lattice grid, Box? region) =>
        Warper.Drawn(grid.Outward, grid.Width, grid.Height, (x, y) =>
            region is not { } box
                ? Lanes.One
                : OneWhere(Above(x, box.X - 1) & Below(x, box.Right) & Above(y, box.Y - 1) & Below(y, box.Bottom))
        );

    /// <param name="sources">The frames.</param>
    /// <param name="reference">The place among them of the one that is the still.</param>
    /// <param name="area">The box of the still that is fused.</param>
    /// <param name="region">The thing's box within it, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static JointRefinement Of(
        SourceFrame[] sources,
        int reference,
        Box area,
        Box? region,
        CancellationToken cancellation
    )
    {
        var grid = Lattice.Over(area, Math.Min(MostCells, AllCells / sources.Length));
        bool linearLight = Rows.IsLinear(sources);
        Plane focus = Focus(grid, region);
        sources = Exposures.Matched(sources, sources[reference], region ?? area);
        for (int round = 0; ; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling scope = Recycling.Open();
            bool[] counts = Counted(sources, reference);
            var draft = new Draft(sources, counts, grid, linearLight);
            Agreement? agreement = null;
            for (int comparison = 0; comparison < Comparisons; comparison++)
            {
                agreement = draft.Compare(agreement, focus, sources[reference].Image.Rounding);
            }

            if (round == 2 || (round == 1 && sources.All(source => source.IsSettled)))
            {
                return new JointRefinement(
                    sources,
                    grid,
                    agreement! with
                    {
                        Masks = Array.ConvertAll(agreement.Masks, scope.Keep),
                        Support = scope.Keep(agreement.Support),
                    }
                );
            }

            SourceFrame[] before = WithFittedLines(sources, counts, draft, agreement!, grid);
            double[] shares = [.. agreement!.Masks.Select(mask => mask.MeanProduct(focus))];
            SourceFrame[] improved = Work.Select(sources.Length, i =>
                Improved(before, i, counts[i], draft, agreement!, shares, grid, focus)
            );
            Homography back = improved[reference].Map.Inverse;
            sources =
            [
                .. improved.Select(
                    (source, i) => source with { Map = i == reference ? Homography.Same : back.Then(source.Map) }
                ),
            ];
        }
    }

    // If no blur is sure, the others are measured against the still's own frame.
    private static bool[] Counted(SourceFrame[] sources, int reference)
    {
        double enough = Math.Max(Sure, Usual(sources.Select(source => source.Confidence)) - LessSure);
        return sources.Any(source => source.Confidence >= Sure)
            ? [.. sources.Select(source => source.Confidence >= enough)]
            : [.. sources.Select((_, i) => i == reference)];
    }

    private static double Usual(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    private static SourceFrame[] WithFittedLines(
        SourceFrame[] sources,
        bool[] counts,
        Draft draft,
        Agreement agreement,
        Lattice grid
    )
    {
        using Recycling scope = Recycling.Open();
        int[] heard = [.. Enumerable.Range(0, sources.Length).Where(i => counts[i])];
        Smear?[] smears =
        [
            .. heard.Select(i =>
                sources[i] is { IsSettled: false, Blur: LineBlur { Defocus: 0 } }
                    ? ((Blur)sources[i].BlurOn(grid)).Typical
                    : (Smear?)null
            ),
        ];
        if (heard.Length < 2 || smears.All(smear => smear is null))
        {
            return sources;
        }

        SourceFrame[] fitted = [.. sources];
        Statistics usual = heard
            .Select(i => sources[i].Statistics)
            .OrderBy(each => each.Difficulty)
            .ElementAt(heard.Length / 2);
        foreach ((int i, Smear? smear) in heard.Zip(draft.Lines(heard, agreement, usual).Fitted(smears)))
        {
            fitted[i] = smear is { } found ? sources[i].WithBlurOn(grid, found.ToBlur()) : sources[i];
        }

        return fitted;
    }

    private static SourceFrame Improved(
        SourceFrame[] sources,
        int index,
        bool counts,
        Draft draft,
        Agreement agreement,
        double[] shares,
        Lattice grid,
        Plane focus
    )
    {
        using Recycling scope = Recycling.Open();
        SourceFrame source = sources[index];
        Plane shown = agreement.Support.Map(focus, draft.Seen[index], (a, b, c) => a * b * c);
        Plane trust = shown.Map(agreement.Masks[index], (a, b) => a * b);
        var fit = new HomographyFit(draft.Predicted(index).Gaussian(0.7), counts ? trust : shown);
        Homography slip = fit.Improved(draft.View(index).Gaussian(0.7), Homography.Same, Steps);
        source = source with { Map = grid.Outward.Inverse.Then(slip).Then(grid.Outward).Then(source.Map) };
        bool agrees =
            agreement.Errors[index] < Erring * Usual(agreement.Errors) && shares[index] > Trusted * Usual(shares);
        if (source.Confidence == 1 || (counts && agrees))
        {
            return source;
        }

        double longest = sources.Max(each => ((Blur)each.BlurOn(grid)).Typical.Length);
        int reach = (int)Math.Min(Math.Max(16, 0.8 * longest), Math.Min(grid.Width, grid.Height) / 5.0) + 1;
        (Blur blur, double errorLeft) = draft.BlurOf(index, counts ? trust : focus.Map(draft.Seen[index], Min), reach);
        source = errorLeft < Better ? source.WithBlurOn(grid, blur) : source;

        // Either way its blur has now been held against the others.
        return source with
        {
            Confidence = Math.Max(
                source.Confidence,
                sources.Any(each => each.Confidence >= Sure)
                    ? Math.Max(Sure, Usual(sources.Select(each => each.Confidence)))
                    : 0
            ),
        };
    }
}
