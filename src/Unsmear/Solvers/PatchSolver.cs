using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>
/// Goes on from a sparse solution with <see cref="PatchPrior"/> as the prior's half of ADMM (Venkatakrishnan, Bouman and
/// Wohlberg, 2013). Each round's result is the next round's pilot, so texture that the data supports grows back.
/// </summary>
internal static class PatchSolver
{
    /// <summary>Improves <paramref name="scene"/> in place.</summary>
    public static void Solve(Observation observation, IDataStep step, Plane[] scene, Conditions conditions, CancellationToken cancellation)
    {
        int rounds = (int)Tune.Get("prounds", 8), rowStep = (int)Tune.Get("prow", 2);
        float pz = Tune.Get("pz", 0), blend = Tune.Get("pblend", 0.2), memory = Tune.Get("pmem", 0);
        float tie = (float)(conditions.QuadraticWeight * Tune.Get("ptie", 1) * Math.Pow(conditions.Misfit / conditions.Detail / 0.15, Tune.Get("ptexp", 0))), smooth = tie * Tune.Get("psmooth", 0);
        float variance = (float)(Tune.Get("pvar", 1) * conditions.Misfit * conditions.Misfit / tie * Math.Pow(conditions.Misfit / conditions.Detail / 0.15, Tune.Get("pexp", 0)));
        Plane? factor = observation.LinearLight ? SparseSolver.NoiseVariance(observation) : null;
        Plane[] first = [.. scene.Select(plane => plane.Clone())], clean = [.. scene.Select(plane => plane.Clone())], dual = [.. scene.Select(plane => plane.Blank())];
        PatchGroups? groups = null;
        Plane pull = scene[0].Blank();
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int channel = 0; channel < scene.Length; channel++)
            {
                step.Improve(channel, scene[channel], Stiffness.Apply(clean[channel].Map(dual[channel], (v, u) => v - u), smooth, tie, pull), smooth, tie);
                dual[channel].Set(dual[channel], scene[channel], (u, w) => u + w);
            }

            Plane[] noisy = Opponent(dual), pilot = Opponent([.. clean.Select((plane, c) => plane.Map(first[c], dual[c], (now, then, z) => now + ((then - now) * memory) + ((z - now) * pz)))]);
            float tilt = Tune.Get("ptilt", 0);
            float d = (float)conditions.Detail;
            float[] Of(float scale) => [.. Enumerable.Range(0, 64).Select(i => i == 0 ? 0 : scale * variance * MathF.Pow(float.Hypot(i / 8, i % 8) / 3, tilt) / (1 + (smooth / tie * 4 * (MathF.Pow(float.SinPi(i / 8 / 16f), 2) + MathF.Pow(float.SinPi(i % 8 / 16f), 2))))),
                .. Enumerable.Range(0, 64).Select(i => MathF.Pow(Math.Max(1, float.Hypot(i / 8, i % 8)) / 3, Tune.Get("pshape", -2))),
                .. Enumerable.Range(0, 64).Select(i => MathF.Pow(float.Hypot(i / 8, i % 8) / 3, Tune.Get("pew", 1)) / 64),
                d * Tune.Get("pl1", 0.1), d * Tune.Get("pe1", 0.03), Tune.Get("pe2", 0.1), d * d * Tune.Get("pe0", 0.0001), Tune.Get("pw", 1)];
            Plane Pad(Plane p) => p.MirroredWindow(-8, -8, p.Width + 16, p.Height + 16);
            if (round % (int)Tune.Get("prematch", 1) == 0)
            {
                groups = new PatchGroups(Pad(pilot[0]), (int)Tune.Get("pstep", 5), round);
            }

            Plane[] shrunk = [.. noisy.Select((plane, c) => Tune.Get("pmode", 1) == 0 || (Tune.Get("pmode", 1) == 2 && round % 2 == 0) ? PatchPrior.Shrink(plane, pilot[c], Of(1), factor, rowStep, round / 2 % rowStep)
                : GroupPrior.Shrink(Pad(plane), Pad(pilot[c]), groups!, Of(c == 0 ? 1 : Tune.Get("pchroma", 2)), factor is null ? null : Pad(factor)).Crop(8, 8, plane.Width, plane.Height))];
            clean = Rgb(shrunk);
            for (int channel = 0; channel < scene.Length; channel++)
            {
                dual[channel].Set(dual[channel], clean[channel], (sum, v) => sum - v);
            }
        }

        for (int channel = 0; channel < scene.Length; channel++)
        {
            scene[channel].Set(clean[channel], first[channel], (patch, sparse) => patch + ((sparse - patch) * blend));
        }
    }

    // An orthonormal change to brightness and two colour differences, which hold far less detail than R, G and B.
    private static Plane[] Opponent(Plane[] rgb) => rgb.Length == 1 ? rgb :
    [
        rgb[0].Map(rgb[1], rgb[2], (r, g, b) => (r + g + b) * 0.57735027f),
        rgb[0].Map(rgb[2], (r, b) => (r - b) * 0.70710678f),
        rgb[0].Map(rgb[1], rgb[2], (r, g, b) => (r + b - g - g) * 0.40824829f),
    ];

    private static Plane[] Rgb(Plane[] opponent) => opponent.Length == 1 ? opponent :
    [
        opponent[0].Map(opponent[1], opponent[2], (y, u, v) => (y * 0.57735027f) + (u * 0.70710678f) + (v * 0.40824829f)),
        opponent[0].Map(opponent[2], (y, v) => (y * 0.57735027f) - (v * 0.81649658f)),
        opponent[0].Map(opponent[1], opponent[2], (y, u, v) => (y * 0.57735027f) - (u * 0.70710678f) + (v * 0.40824829f)),
    ];
}
