using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Restores one moving thing as a layer. The thing and the background behind it are solved for together under the usual
/// priors, so the rim, where each shows for a part of the exposure, counts as data for both.
/// </summary>
/// <remarks>The constants were tuned on drawn things, with the outlines that the search finds for them.</remarks>
internal sealed class LayerSolver
{
    // An empty view is as noisy as the picture, and its light is never quite the same.
    private const float EmptyTrust = 0.3f;

    // What the model is off by, beyond what a small spectrum shows: after a camera's curve and JPEG, in plain values,
    // and on the rim, whose place is unsure.
    private const double CameraError = 0.008,
        PlainError = 0.002,
        RimError = 0.022;

    private const double OutlineSoftness = 1;

    // Trust is halved where the linear solution misses the picture by this many variances of the misfit, or of a
    // camera's error.
    private const float Slack = 5;

    private const int LinearSteps = 10,
        FurtherSteps = 4;

    private readonly MaskedImage part;
    private readonly Statistics statistics;
    private readonly Box half,
        frame;
    private readonly Plane outline;
    private readonly LayerOperator layers;
    private readonly Observation observation;
    private readonly bool knowsBackground;

    /// <param name="part">A part of the picture.</param>
    /// <param name="outline">1 where the thing is, in that part.</param>
    /// <param name="smear">Its smear.</param>
    /// <param name="empty">The same part without the thing; null if that is not known.</param>
    /// <param name="statistics">The noise and the light.</param>
    public LayerSolver(MaskedImage part, Plane outline, LineBlur smear, Plane[]? empty, Statistics statistics)
    {
        (this.part, knowsBackground, half) = (
            part,
            empty is not null,
            UniformSolver.Canvas(part.Bounds.Grown(4, 4), smear)
        );
        double error = (IsCamera(part, statistics) ? CameraError : PlainError) / Math.Sqrt(statistics.Strength);
        this.statistics = statistics with { Misfit = double.Hypot(statistics.Misfit, error), Smear = smear.Smear };
        frame = part.Bounds.Moved((half.Width - part.Bounds.Width) / 2, (half.Height - part.Bounds.Height) / 2);
        this.outline = Widened(outline.Gaussian(OutlineSoftness));
        float emptyTrust = knowsBackground ? EmptyTrust : 0;
        layers = new LayerOperator(this.outline, smear, emptyTrust);
        Plane seen = Stacked(Placed(part.Seen ?? outline.Blank().Fill(1)), Placed(outline.Blank().Fill(emptyTrust)));
        Plane[] views =
        [
            .. part.Colours.Zip(empty ?? part.Colours, (colour, behind) => Stacked(Widened(colour), Widened(behind))),
        ];
        observation = new Observation(
            part.With(views, seen),
            seen.Bounds,
            seen.Width,
            seen.Height,
            statistics.LinearLight
        );

        Plane Widened(Plane plane) => plane.Window(-frame.X, -frame.Y, half.Width, half.Height);

        Plane Placed(Plane plane) => new Plane(half.Width, half.Height).Paste(plane, frame.X, frame.Y);
    }

    public Plane[] Solve(Quality quality, CancellationToken cancellation)
    {
        float rimError = (float)Math.Pow(RimError / statistics.Misfit, 2);
        Plane rim = layers
            .Open.Map(outline, (open, inside) => Max(open * (Lanes.One - open), inside * (Lanes.One - inside)) * 4)
            .Gaussian(1.5);
        Plane importance = Stacked(rim.Map(near => Lanes.One / (Lanes.One + (near * rimError))), rim.Blank().Fill(1));
        Plane[] scene = [.. observation.Data.Select(data => Recycling.Only(() => FirstGuess(data)))];
        var step = new ConjugateGradientStep(observation, layers, layers, importance);
        Solver.Linear(step, scene, statistics, LinearSteps, cancellation);
        Plane trust = Recycling.Only(() => Trust(MaskedImage.Luma(scene)));
        importance.Set(importance, trust, (a, b) => a * b);
        Solver.Linear(step, scene, statistics, quality == Quality.Fast ? LinearSteps : FurtherSteps, cancellation);
        Solver.Refine(observation, step, scene, statistics, quality, cancellation);
        return
        [
            .. scene.Select((solved, channel) => Recycling.Only(() => Composed(solved, channel, trust.Crop(frame)))),
        ];
    }

    private static bool IsCamera(MaskedImage part, Statistics statistics) => statistics.LinearLight || part.IsColour;

    private static Plane Stacked(Plane above, Plane below) =>
        Plane.Unset(above.Width, 2 * above.Height).Paste(above, 0, 0).Paste(below, 0, above.Height);

    private Plane FirstGuess(Plane data)
    {
        (Plane picture, float least) = (data.Crop(half), layers.Open.Range().Least);
        return Stacked(
            Holes.Fill(picture, layers.Open.Map(open => OneWhere(Below(open, least + 0.3f)))),
            knowsBackground
                ? data.Crop(half.Moved(0, half.Height))
                : Holes.Fill(picture, layers.Open.Map(open => OneWhere(Above(open, 0.9f))))
        );
    }

    // No smear can make something sharp, so a post before the thing or a gap in it shows as misfit.
    private Plane Trust(Plane luma)
    {
        (float slack, Plane expected) = (
            (float)(Slack * Math.Pow(Math.Max(statistics.Misfit, CameraError), 2)),
            luma.Blank()
        );
        layers.Apply(luma, expected);
        Plane errors = expected.Map(MaskedImage.Luma(observation.Data), observation.Trust[0], (guess, was, seen) =>
            Square((guess - was) * (statistics.LinearLight ? Srgb.Slope(Max(was, 0.05f)) : Lanes.One)) * Max(seen, 0)
        );
        return errors.Gaussian(2).Map(error => Lanes.One / (Lanes.One + Square(error / slack)));
    }

    // What the layers leave unexplained is given back where it is the background's own grain, or was not trusted.
    private Plane Composed(Plane solved, int channel, Plane trust)
    {
        (Plane open, Plane inside, Plane expected) = (layers.Open.Crop(frame), outline.Crop(frame), solved.Blank());
        layers.Apply(solved, expected);
        Plane back = open.Map(inside, trust, (share, own, trusted) =>
            (Square(Square(share)) * (Lanes.One - own)) + ((Lanes.One - Square(Square(share))) * (Lanes.One - trusted))
        );
        Plane rest = observation
            .Data[channel]
            .Crop(frame)
            .Map(expected.Crop(frame), back, (was, guess, share) => (was - guess) * share);
        Plane light = solved
            .Crop(frame)
            .Map(solved.Crop(frame.Moved(0, half.Height)), inside, (front, behind, own) =>
                MulAdd(front - behind, own, behind)
            );
        light.Set(light, rest, (a, b) => a + b);
        Plane reached = open.Map(inside, (share, own) => Clamp(((Lanes.One - share + own) * 20) - Of(0.1f), 0, 1));
        return (statistics.LinearLight ? light.Map(Srgb.ToStored) : light).Map(
            part.Colours[channel],
            reached,
            (now, was, share) => MulAdd(now - was, share, was)
        );
    }
}
