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
        float tie = (float)(conditions.QuadraticWeight * Tune.Get("ptie", 1)), smooth = tie * Tune.Get("psmooth", 0);
        float variance = (float)(Tune.Get("pvar", 1) * conditions.Misfit * conditions.Misfit / tie * Math.Pow(conditions.Misfit / conditions.Detail / 0.15, Tune.Get("pexp", 0)));
        Plane? factor = observation.LinearLight ? SparseSolver.NoiseVariance(observation) : null;
        Plane[] first = [.. scene.Select(plane => plane.Clone())], clean = [.. scene.Select(plane => plane.Clone())], dual = [.. scene.Select(plane => plane.Blank())];
        Plane pull = scene[0].Blank();
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int channel = 0; channel < scene.Length; channel++)
            {
                step.Improve(channel, scene[channel], pull.Set(clean[channel], dual[channel], (v, u) => (v - u) * tie), 0, tie);
                dual[channel].Set(dual[channel], scene[channel], (u, w) => u + w);
            }

            Plane[] noisy = Opponent(dual), pilot = Opponent([.. clean.Select((plane, c) => plane.Map(first[c], dual[c], (now, then, z) => now + ((then - now) * memory) + ((z - now) * pz)))]);
            float tilt = Tune.Get("ptilt", 0);
            float[] variances = [.. Enumerable.Range(0, 64).Select(i => i == 0 ? 0 : variance * MathF.Pow(float.Hypot(i / 8, i % 8) / 3, tilt))];
            clean = Rgb([.. noisy.Select((plane, c) => PatchPrior.Shrink(plane, pilot[c], c == 0 ? variances : [.. variances.Select(v => v * Tune.Get("pchroma", 2))], factor, rowStep, round % rowStep))]);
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
