using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>
/// A textured part of the picture at one scale, on which every uniform candidate is restored for trial.
/// </summary>
/// <remarks>
/// Each measure is taken against the same of the untouched part, so that it means the same in any scene.
/// </remarks>
internal sealed class TrialPart
{
    private const int Side = 320,
        Cells = 4,
        RichardsonLucySteps = 7;
    private const float Price = 0.004f;

    private readonly double scale;
    private readonly MaskedImage part;
    private readonly Plane evened;
    private readonly Plane? usable;
    private readonly SharpnessMeasures before;
    private readonly EdgeCosts unblurred;

    public TrialPart(MaskedImage image, int shrink)
    {
        Plane grey = image.Grey.Crop(TexturedBoxes.Find(image.Grey, Side * shrink, 1)[0]);
        (scale, part) = (1.0 / shrink, image.With([shrink == 1 ? grey : grey.Scaled(1.0 / shrink)], null));
        float gain = (float)(SharpEdges.Contrast / Math.Max(1e-3, part.Grey.Deviation()));
        (evened, usable, before) = (part.Grey.Map(v => v * gain), Lamps.Usable(part), SharpnessMeasures.Of(part.Grey));
        unblurred = CostsOf(new LineBlur(0, 0));
    }

    /// <summary>Restores the part with each candidate, and gives the numbers on which they are compared.</summary>
    /// <param name="parts">The parts, whose numbers follow one another.</param>
    /// <param name="candidates">The candidates. One that is not uniform gets none.</param>
    /// <param name="linearLight">Whether the cautious trials undo the sRGB curve.</param>
    public static (string, double)[][] Scores(TrialPart[] parts, IReadOnlyList<Candidate> candidates, bool linearLight)
    {
        // For each candidate and part, its own trial and that of its reverse, unless that is a candidate too.
        Trial?[] trials = Work.Select(candidates.Count * parts.Length * 2, i =>
        {
            (int index, bool isReverse) = (i / 2 / parts.Length, i % 2 == 1);
            bool isNeeded = isReverse
                ? candidates[index].Blur is PathBlur && TwinOf(index) is null
                : candidates[index].Blur is IConvolution;
            return isNeeded ? parts[i / 2 % parts.Length].Try(candidates[index].Blur, isReverse, linearLight) : null;
        });
        return [.. candidates.Select((_, index) => parts.SelectMany((_, part) => ScoresOf(index, part)).ToArray())];

        int? TwinOf(int index) =>
            candidates[index].ReversesLast ? index - 1
            : candidates.ElementAtOrDefault(index + 1) is { ReversesLast: true } ? index + 1
            : null;

        (string, double)[] ScoresOf(int index, int part)
        {
            int at = 2 * ((index * parts.Length) + part),
                reverseAt = TwinOf(index) is { } twin ? 2 * ((twin * parts.Length) + part) : at + 1;
            return trials[at] is { } own ? parts[part].Scores(own, trials[reverseAt] ?? own) : [];
        }
    }

    private Trial Try(Blur candidate, bool isReverse, bool linearLight)
    {
        using Recycling scope = Recycling.Open();
        var blur = (IConvolution)(
            candidate is PathBlur path && scale < 1
                ? new PathBlur(Trail.Redrawn(path.Weights, scale))
                : Rescaled.Uniform(candidate, scale)
        );
        if (isReverse && blur is PathBlur { Weights: var kernel })
        {
            blur = new PathBlur(kernel.Turned(-1, 0, kernel.Width, kernel.Height));
        }

        var linear = new LinearTrial(part.Grey, blur);
        var trial = new Trial(SharpnessMeasures.Of(linear.Scene), CautiousTrial(blur, linearLight));
        return isReverse ? trial : trial with { Overshoot = linear.Overshoot, Costs = CostsOf(blur) };
    }

    // Turned half round, a kernel amplifies just as much, so whatever it loses by that it owed to being right.
    private (string, double)[] Scores(Trial own, Trial turned)
    {
        ((SharpnessMeasures after, Cautious cautious), (SharpnessMeasures reverse, Cautious cautiousReverse)) = (
            own,
            turned
        );
        EdgeCosts costs = own.Costs!;

        // Separate places agree on a true blur. Flat ones have no cost and no say.
        double floor = (0.1 * unblurred.Cells.Average()) + 1e-12;
        double[] local =
        [
            .. unblurred.Cells.Zip(costs.Cells, (was, now) => Math.Log((was + floor) / (now + floor))).Order(),
        ];
        (string Name, double Value)[] scores =
        [
            ("sparsity", after.Sparsity - before.Sparsity),
            ("calm", before.Ripples - after.Ripples),
            ("peakedness", after.Peakedness - before.Peakedness),
            ("lack of overshoot", -Math.Log(own.Overshoot + 0.01)),
            ("fit of sharp edges", Math.Log(unblurred.Total / costs.Total)),
            ("fewness of edges", Math.Log(unblurred.Edges / costs.Edges)),
            ("worst place's fit", local[1]),
            ("typical place's fit", local[local.Length / 2]),
            ("best place's fit", local[^2]),
            ("cautious sparsity", cautious.SharpnessMeasures.Sparsity - before.Sparsity),
            ("cautious calm", before.Ripples - cautious.SharpnessMeasures.Ripples),
            ("cautious fit", cautious.Moved - cautious.Left),
            ("cautious change", cautious.Moved),
            ("sparsity over the reverse", Stretched(after.Sparsity - reverse.Sparsity)),
            ("calm over the reverse", Stretched(reverse.Ripples - after.Ripples)),
            ("peakedness over the reverse", Stretched(after.Peakedness - reverse.Peakedness)),
            (
                "cautious sparsity over the reverse",
                Stretched(cautious.SharpnessMeasures.Sparsity - cautiousReverse.SharpnessMeasures.Sparsity)
            ),
            ("cautious fit over the reverse", Stretched(cautiousReverse.Left - cautious.Left)),
        ];
        return Array.ConvertAll(scores, each => (scale < 1 ? $"{each.Name} at half size" : each.Name, each.Value));

        static double Stretched(double lead) => Math.Asinh(50 * lead);
    }

    private Cautious CautiousTrial(IConvolution blur, bool linearLight)
    {
        (Plane scene, Plane reblurred) = new RichardsonLucySolver(part, blur, linearLight).Try(RichardsonLucySteps);
        float white = Math.Max(1, part.Range.Greatest);
        return new Cautious(SharpnessMeasures.Of(scene.Map(v => Min(v, white))), Distance(scene), Distance(reblurred));

        double Distance(Plane plane) =>
            Math.Log((plane.Mean(part.Grey, (a, b) => Abs(Min(a, white) - b)) / part.Grey.Deviation()) + 0.003);
    }

    private EdgeCosts CostsOf(IConvolution blur)
    {
        using Recycling scope = Recycling.Open();
        var edges = new SharpEdges(evened, usable, (int)Math.Max(blur.Reach.X, blur.Reach.Y));
        (Plane misfit, Plane count) = edges.Costs(blur.Response(edges.Width, edges.Height), Price);

        // All candidates are costed on the same pixels, whatever their reach.
        Box inner = evened.Bounds.Grown(-evened.Width / 16, -evened.Height / 16);
        Plane weight = usable?.Crop(inner) ?? new Plane(inner.Width, inner.Height).Fill(1);
        Plane cost = misfit
            .Crop(inner)
            .Map(count.Crop(inner), weight, (error, edge, share) => MulAdd(edge, Of(Price), error) * share);
        (int width, int height) = (Math.Max(1, inner.Width / Cells), Math.Max(1, inner.Height / Cells));
        double[] cells =
        [
            .. Enumerable
                .Range(0, Cells * Cells)
                .Select(i => cost.Window(i % Cells * width, i / Cells * height, width, height).Mean()),
        ];
        return new EdgeCosts(cost.Mean() + 1e-8, count.Crop(inner).MeanProduct(weight) + 1e-4, cells);
    }

    /// <param name="Linear">The look of a restoration by one filter.</param>
    /// <param name="Cautious">The restoration that stays positive.</param>
    private sealed record Trial(SharpnessMeasures Linear, Cautious Cautious)
    {
        public double Overshoot { get; init; }

        /// <summary>Null for a kernel that is tried only as a candidate's reverse.</summary>
        public EdgeCosts? Costs { get; init; }
    }

    /// <param name="SharpnessMeasures">The look of a restoration that stays positive.</param>
    /// <param name="Moved">The log of its distance from the picture.</param>
    /// <param name="Left">The same once it is blurred again.</param>
    private sealed record Cautious(SharpnessMeasures SharpnessMeasures, double Moved, double Left);

    private sealed record EdgeCosts(double Total, double Edges, double[] Cells);
}
