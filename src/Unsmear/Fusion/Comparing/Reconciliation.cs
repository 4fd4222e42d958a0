using Unsmear.Blurs;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Holds each take against a draft of the scene: it is aligned more closely, a doubtful blur is measured again, and
/// whatever disagrees is masked.
/// </summary>
/// <param name="Takes">The takes, improved.</param>
/// <param name="Lattice">The grid of the masks.</param>
/// <param name="Agreement">The masks.</param>
internal sealed record Reconciliation(Take[] Takes, Lattice Lattice, Agreement Agreement)
{
    // All takes are in memory at once, so together they get this many cells, and each at most that many.
    private const double AllCells = 6e6,
        MostCells = 6e5;

    // A take has a say in the draft if its blur is this sure, and less sure than most by no more than that.
    private const double Sure = 0.5,
        LessSure = 0.2;

    // A blur is measured again if its take errs this many times as much as most, or is trusted in this share of what
    // they are.
    private const double Erring = 1.6,
        Trusted = 0.85;

    // A kernel replaces a take's blur if it leaves less than this share of the error.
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

    /// <param name="takes">The takes.</param>
    /// <param name="reference">The place among them of the one that is the still.</param>
    /// <param name="area">The box of the still that is fused.</param>
    /// <param name="region">The thing's box within it, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Reconciliation Of(Take[] takes, int reference, Box area, Box? region, CancellationToken cancellation)
    {
        var grid = Lattice.Over(area, Math.Min(MostCells, AllCells / takes.Length));
        bool linearLight = Rows.IsLinear(takes);
        Plane focus = Focus(grid, region);
        takes = Exposures.Matched(takes, takes[reference], region ?? area);
        for (int round = 0; ; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling scope = Recycling.Open();
            bool[] counts = Counted(takes, reference);
            var draft = new Draft(takes, counts, grid, linearLight);
            Agreement? agreement = null;
            for (int comparison = 0; comparison < Comparisons; comparison++)
            {
                agreement = draft.Compare(agreement, focus, takes[reference].Survey.Rounding);
            }

            if (round == 2 || (round == 1 && takes.All(take => take.IsSettled)))
            {
                return new Reconciliation(
                    takes,
                    grid,
                    agreement! with
                    {
                        Masks = Array.ConvertAll(agreement.Masks, scope.Keep),
                        Support = scope.Keep(agreement.Support),
                    }
                );
            }

            Take[] before = WithFittedLines(takes, counts, draft, agreement!, grid);
            double[] shares = [.. agreement!.Masks.Select(mask => mask.MeanProduct(focus))];
            Take[] improved = Work.Select(takes.Length, i =>
                Improved(before, i, counts[i], draft, agreement!, shares, grid, focus)
            );
            Homography back = improved[reference].Map.Inverse;
            takes =
            [
                .. improved.Select(
                    (take, i) => take with { Map = i == reference ? Homography.Same : back.Then(take.Map) }
                ),
            ];
        }
    }

    // If no blur is sure, the others are measured against the still's own take.
    private static bool[] Counted(Take[] takes, int reference)
    {
        double enough = Math.Max(Sure, Usual(takes.Select(take => take.Confidence)) - LessSure);
        return takes.Any(take => take.Confidence >= Sure)
            ? [.. takes.Select(take => take.Confidence >= enough)]
            : [.. takes.Select((_, i) => i == reference)];
    }

    private static double Usual(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Order()];
        return sorted[sorted.Length / 2];
    }

    private static Take[] WithFittedLines(Take[] takes, bool[] counts, Draft draft, Agreement agreement, Lattice grid)
    {
        using Recycling scope = Recycling.Open();
        int[] heard = [.. Enumerable.Range(0, takes.Length).Where(i => counts[i])];
        Smear?[] smears =
        [
            .. heard.Select(i =>
                takes[i] is { IsSettled: false, Blur: LineBlur { Defocus: 0 } }
                    ? ((Blur)takes[i].BlurOn(grid)).Typical
                    : (Smear?)null
            ),
        ];
        if (heard.Length < 2 || smears.All(smear => smear is null))
        {
            return takes;
        }

        Take[] fitted = [.. takes];
        Conditions usual = heard
            .Select(i => takes[i].Conditions)
            .OrderBy(each => each.Difficulty)
            .ElementAt(heard.Length / 2);
        foreach ((int i, Smear? smear) in heard.Zip(draft.Lines(heard, agreement, usual).Fitted(smears)))
        {
            fitted[i] = smear is { } found ? takes[i].WithBlurOn(grid, found.ToBlur()) : takes[i];
        }

        return fitted;
    }

    private static Take Improved(
        Take[] takes,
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
        Take take = takes[index];
        Plane shown = agreement.Support.Map(focus, draft.Seen[index], (a, b, c) => a * b * c);
        Plane trust = shown.Map(agreement.Masks[index], (a, b) => a * b);
        var fit = new HomographyFit(draft.Predicted(index).Gaussian(0.7), counts ? trust : shown);
        Homography slip = fit.Improved(draft.View(index).Gaussian(0.7), Homography.Same, Steps);
        take = take with { Map = grid.Outward.Inverse.Then(slip).Then(grid.Outward).Then(take.Map) };
        bool agrees =
            agreement.Errors[index] < Erring * Usual(agreement.Errors) && shares[index] > Trusted * Usual(shares);
        if (take.Confidence == 1 || (counts && agrees))
        {
            return take;
        }

        double longest = takes.Max(each => ((Blur)each.BlurOn(grid)).Typical.Length);
        int reach = (int)Math.Min(Math.Max(16, 0.8 * longest), Math.Min(grid.Width, grid.Height) / 5.0) + 1;
        (Blur blur, double errorLeft) = draft.BlurOf(index, counts ? trust : focus.Map(draft.Seen[index], Min), reach);
        take = errorLeft < Better ? take.WithBlurOn(grid, blur) : take;

        // Either way its blur has now been held against the others.
        return take with
        {
            Confidence = Math.Max(
                take.Confidence,
                takes.Any(each => each.Confidence >= Sure)
                    ? Math.Max(Sure, Usual(takes.Select(each => each.Confidence)))
                    : 0
            ),
        };
    }
}
