using Unsmear.Blurs;
using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Holds each frame against a draft of the scene: it is aligned more closely, and a doubtful blur is measured again.
/// </summary>
/// <param name="Agreement">The frames, improved, and their masks.</param>
/// <param name="Errors">For each frame, its usual distance from the draft, with white as 1.</param>
internal sealed record JointRefinement(Agreement Agreement, double[] Errors)
{
    // A frame has a say in the draft if its blur is this sure, and less sure than most by no more than that.
    private const double Sure = 0.5,
        LessSure = 0.2;

    // A blur is measured again if its frame errs this many times as much as most.
    private const double Erring = 1.6;

    // A kernel replaces a frame's blur if it leaves less than this share of the error.
    private const double Better = 0.85;

    private const int Steps = 3;

    public SourceFrame[] Sources => Agreement.Sources;

    public Lattice Lattice => Agreement.Lattice;

    /// <param name="agreement">The frames, with their blurs.</param>
    /// <param name="region">The thing's box, if any.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static JointRefinement Of(Agreement agreement, Box? region, CancellationToken cancellation)
    {
        (SourceFrame[] sources, int reference, Lattice grid, _) = agreement;
        (bool linearLight, Plane focus) = (Rows.IsLinear(sources), grid.Within(region));
        for (int round = 0; ; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling scope = Recycling.Open();
            bool[] counts = Counted(sources, reference);
            var draft = new Draft(sources, counts, grid, linearLight);
            double[] errors = draft.Fit(agreement);
            if (round == 2 || (round == 1 && sources.All(source => source.IsSettled)))
            {
                return new JointRefinement(agreement with { Sources = sources }, errors);
            }

            SourceFrame[] before = WithFittedLines(sources, counts, draft, agreement, grid);
            SourceFrame[] improved = Work.Select(sources.Length, i =>
                Improved(before, i, counts[i], draft, agreement, errors, grid, focus)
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
        double[] errors,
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
        if (source.Confidence == 1 || (counts && errors[index] < Erring * Usual(errors)))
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
