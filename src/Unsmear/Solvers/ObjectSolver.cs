using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Restores one moving object over a still background. The picture is Blur(a·F) + (1 − Blur(a))·B, where a is the
/// outline. Where B is plain, that is one uniform blur; B's detail is what such a blur cannot fit. So the object is solved
/// from the pixels that it covered, each as far as it fits, and whatever did not fit is given back as background.
/// </summary>
internal static class ObjectSolver
{
    // A pixel is data if the object covered it for this share of the exposure.
    private const float LeastCover = 0.4f;

    // A misfit of this many noise variances is normal; beyond that, trust falls this steeply.
    private const float Slack = 2, Severity = 5;

    // Where more than this share of the data around was distrusted, the outline was wrong and the picture stays.
    private const float MostDistrust = 0.5f;

    // An outline is found a little inside the true one, and the ghost reaches half a smear beyond that.
    private const double Overreach = 2;

    /// <summary>The part of the picture that an object's restoration reads and changes.</summary>
    public static Box Window(MovingObject thing, Box picture)
    {
        (double x, double y) = ((IConvolution)thing.Smear!).Reach;
        return thing.Box.Grown((int)(Overreach * x) + 8, (int)(Overreach * y) + 8).Within(picture);
    }

    /// <param name="part">A part of the picture.</param>
    /// <param name="outline">1 where the object is, in that part.</param>
    /// <param name="smear">The object's smear.</param>
    /// <param name="conditions">The noise and the light.</param>
    /// <param name="quality">How much time to spend.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Plane[] Solve(Survey part, Plane outline, LineBlur smear, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        Plane covered = Simulator.Blurred(outline, smear).Map(cover => OneWhere(Above(cover, LeastCover)));
        Plane[] scene = Solved(covered, quality == Quality.Fast ? quality : Quality.Balanced);
        scene = Solved(Trust(scene), quality);
        Plane trust = Trust(scene);
        Plane doubt = trust.Map(covered, (weight, inside) => inside - weight).Gaussian(5).Map(covered.Gaussian(5), (lost, all) => Clamp(((lost / Max(all, 0.1f)) - Of(MostDistrust)) * 4, 0, 1));
        Plane share = Simulator.Blurred(outline, (smear.Smear * Overreach).ToBlur()).Gaussian(2).Map(near => OneWhere(Above(near, 0.15f))).Gaussian(1).Map(doubt, (inside, wrong) => inside * (Lanes.One - wrong));
        return [.. scene.Zip(part.Colours, (restored, input) => input
            .Map(Reblurred(restored), trust, (g, guess, weight) => (g - guess) * (Lanes.One - weight))
            .Map(restored, (background, front) => background + front)
            .Map(input, share, (now, was, weight) => MulAdd(now - was, weight, was)))];

        Plane[] Solved(Plane weights, Quality effort)
        {
            Plane seen = part.Seen is null ? weights : weights.Map(part.Seen, (a, b) => a * b), known = seen.Map(weight => OneWhere(Above(weight, 0.05f)));
            return UniformSolver.Solve(part.With([.. part.Colours.Select(colour => Holes.Fill(colour, known))], seen), smear, conditions, effort, cancellation);
        }

        Plane Trust(Plane[] guess) => Reblurred(Survey.Luma(guess)).Map(part.Grey, (a, b) => Square(a - b)).Gaussian(2).Map(covered, (energy, inside) =>
            inside / Square(MulAdd(Max((energy / (float)(Slack * conditions.Misfit * conditions.Misfit)) - Lanes.One, 0), Of(Severity), Lanes.One)));

        Plane Reblurred(Plane plane) => conditions.LinearLight ? Simulator.Blurred(plane.Map(Srgb.ToLight), smear).Map(Srgb.ToStored) : Simulator.Blurred(plane, smear);
    }
}
