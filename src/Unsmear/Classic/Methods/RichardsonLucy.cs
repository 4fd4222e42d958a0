using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>
/// w ← w·Aᵀ(g / A·w) / Aᵀ1, which raises the Poisson likelihood (Richardson, 1972; Lucy, 1974). Dividing by Aᵀ1 keeps
/// the borders stable however long it runs. Noise grows with every step unless small misfits are damped (White, 1994).
/// </summary>
/// <param name="softening">
/// The radius, in pixels, over which each correction is smoothed. It holds fine noise back, and leaves the limit as it
/// is.
/// </param>
internal sealed class RichardsonLucy(double softening = 0) : ClassicMethod
{
    private const int MostSteps = 200;

    // By its best step the iteration has fitted some of the noise, and left this share of it.
    private const double FittedNoise = 0.95;

    // Light cannot be zero or less, or the ratio means nothing; the picture is lifted by this much above its darkest
    // value.
    private const float Pedestal = 0.002f;

    public override Takes Takes => Takes.Iterations | Takes.Damping;

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        FramedBlur blur = WithoutNegativeWeights(problem.Blur);
        var lift = Of(Pedestal - Math.Min(0, problem.Data.Range().Least));
        Plane scene = blur.AsScene(problem.Data).Fill((float)problem.Data.Mean() + lift[0]),
            coverage = blur.ApplyAdjoint(problem.Data.Blank().Fill(1));
        Plane data = problem.Data.Map(blur.Apply(scene.Blank().Fill(1)), (g, share) => Max(MulAdd(lift, share, g), 0));
        float threshold = (float)Math.Pow((parameters.Damping ?? 0) * problem.Noise, 2);
        int steps = 0;
        for (double before = double.MaxValue; steps < (parameters.Iterations ?? MostSteps); steps++)
        {
            problem.Cancellation.ThrowIfCancellationRequested();
            using Recycling scope = Recycling.Open();
            Plane guess = blur.Apply(scene);
            double residual = guess.Mean(data, (a, b) => Square(a - b));
            if (
                parameters.Iterations is null
                && steps > 0
                && (residual <= FittedNoise * problem.Noise * problem.Noise || residual > 0.9995 * before)
            )
            {
                break;
            }

            // Where the frame saw next to nothing of a pixel, rounding would decide its update.
            Plane correction = blur.ApplyAdjoint(
                guess.Set(guess, data, (u, g) => (g - u) / Max(u, Pedestal / 20) * Undamped(Square(g - u), threshold))
            );
            correction.Set(correction, coverage, (sum, seen) => Clamp(sum / Max(seen, 1e-3f), -1, 99));
            scene.Set(scene, softening > 0.3 ? correction.Gaussian(softening) : correction, (w, change) =>
                MulAdd(w, change, w)
            );
            before = residual;
        }

        return new Solution(scene.Set(scene, w => w - lift), steps);
    }

    // White's weight, with N = 10: near 0 for a misfit under the threshold, and 1 above it.
    private static Lanes Undamped(Lanes squaredMisfit, float threshold)
    {
        Lanes u = Min(squaredMisfit / Math.Max(threshold, 1e-30f), 1),
            cube = u * u * u;
        return threshold == 0 ? Lanes.One : cube * cube * cube * MulAdd(u, Of(-9), Of(10));
    }

    private static FramedBlur WithoutNegativeWeights(FramedBlur blur) =>
        blur.Kernel?.Range().Least < 0
            ? FramedBlur.OfData(
                new PathBlur(SampledKernel.Normalised(blur.Kernel.Map(weight => Max(weight, 0)))),
                blur.Edges,
                blur.DataBounds
            )
            : blur;
}
