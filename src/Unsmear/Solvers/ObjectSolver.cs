using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Restores one moving object over a still background. The picture is Blur(a·F) + (1 − Blur(a))·B, where a is the
/// outline. F is solved from the pixels that the object covered all along, and from others as far as they fit; what F
/// left in the fringe is then taken out of B.
/// </summary>
internal static class ObjectSolver
{
    /// <summary>The part of the picture that an object's restoration reads and changes.</summary>
    public static Box Window(MovingObject thing, Box picture)
    {
        (double x, double y) = ((IConvolution)thing.Smear!).Reach;
        return thing.Box.Grown((int)x + 8, (int)y + 8).Within(picture);
    }

    /// <param name="part">A part of the picture.</param>
    /// <param name="outline">1 where the object is, in that part.</param>
    /// <param name="smear">The object's smear.</param>
    /// <param name="conditions">The noise and the light.</param>
    /// <param name="quality">How much time to spend.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static Plane[] Solve(Survey part, Plane outline, LineBlur smear, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        float grow = Tune.Get("ogrow", 0);
        Plane wide = grow > 0 ? Simulator.Blurred(outline, (smear.Smear * grow).ToBlur()).Gaussian(Tune.Get("ogs", 2)).Map(v => OneWhere(Above(v, 0.15f))) : outline;
        Plane share = wide.Gaussian(Tune.Get("osoft", 1.5)), cover = Blurred(share);
        float least = Tune.Get("ocover", 0.8);
        Plane trust = Blurred(outline).Map(covered => OneWhere(Above(covered, least))), allowed = trust;
        Plane[] scene = [];
        for (int round = 0, rounds = (int)Tune.Get("orounds", 2); round < rounds; round++)
        {
            Plane seen = part.Seen is null ? trust : trust.Map(part.Seen, (a, b) => a * b);
            Survey masked = part.With([.. part.Colours.Select(colour => Holes.Fill(colour, seen.Map(weight => OneWhere(Above(weight, 0.05f)))))], seen);
            scene = UniformSolver.Solve(masked, smear, conditions, round + 1 == rounds || quality == Quality.Fast ? quality : Quality.Balanced, cancellation);

            // Sharp background shows through as a misfit, of which the solver has absorbed the most.
            float variance = (float)(conditions.Misfit * conditions.Misfit * Tune.Get("oslack", 4)), severity = Tune.Get("osev", 5);
            Plane misfit = Stored(Blurred(Light(Survey.Luma(scene)))).Map(part.Grey, (guess, g) => Square(guess - g)).Gaussian(Tune.Get("ores", 2));
            trust = misfit.Map(allowed, (energy, inside) => inside / Square(MulAdd(Max((energy / variance) - Lanes.One, 0), Of(severity), Lanes.One)));
        }

        float keep = Tune.Get("okeep", 1), kt = Tune.Get("okt", 1), fringe = Tune.Get("ofringe", 0.5);
        float safe = Tune.Get("osafe", 0.5);
        Plane doubt = trust.Map(allowed, (weight, inside) => inside - weight).Gaussian(Tune.Get("osafesm", 5)).Map(allowed.Gaussian(Tune.Get("osafesm", 5)), (lost, all) => Clamp(((lost / Max(all, 0.1f)) - Of(safe)) * 4, 0, 1));
        return [.. scene.Zip(part.Colours, (restored, input) =>
        {
            (Plane front, Plane seen) = (Light(restored), Light(input));
            Plane rest = seen.Map(Blurred(front), trust, (g, guess, weight) => (g - guess) * keep * (Lanes.One - (weight * kt)));
            Plane back = Blurred(front.Map(share, (f, a) => f * a)).Map(seen, cover, (ghost, g, covered) => g + (((covered * g) - ghost) / Max(Lanes.One - covered, fringe)));
            return Stored(back.Set(back, front.Map(rest, (f, r) => f + r), share, (b, f, a) => MulAdd(f - b, a, b))).Map(input, doubt, (now, was, keepShare) => MulAdd(was - now, keepShare, now)).Map(input, cover, (now, was, covered) => Choose(Above(covered, 0.003f), now, was));
        })];

        Plane Blurred(Plane plane) => Simulator.Blurred(plane, smear);

        Plane Light(Plane plane) => conditions.LinearLight ? plane.Map(Srgb.ToLight) : plane;

        Plane Stored(Plane plane) => conditions.LinearLight ? plane.Map(Srgb.ToStored) : plane;
    }
}
