using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>What each quality adds to the linear solution, whatever the blur.</summary>
internal static class QualitySteps
{
    // A second pass of the learned prior adds under 0.1 dB, and a third nothing.
    private const int BestPasses = 2;

    // Patches suit texture, and sparse gradients flat shapes. On photographs any share up to this costs nothing.
    private const float BalancedShare = 1 / 3f;

    /// <summary>The linear solution from a rough guess, for a blur that has no direct one.</summary>
    public static void Linear(
        ConjugateGradientStep step,
        Plane[] scene,
        Statistics statistics,
        int steps,
        CancellationToken cancellation
    )
    {
        int usual = step.Steps;
        step.Steps = steps;
        for (int channel = 0; channel < scene.Length; channel++)
        {
            cancellation.ThrowIfCancellationRequested();
            step.Improve(channel, scene[channel], scene[0].Blank(), (float)statistics.QuadraticWeight, 0);
        }

        step.Steps = usual;
    }

    public static void Apply(
        Observation observation,
        IDataStep step,
        Plane[] scene,
        Statistics statistics,
        Quality quality,
        CancellationToken cancellation
    )
    {
        if (quality == Quality.Fast)
        {
            return;
        }

        AdmmSolver.Solve(observation, step, scene, statistics, cancellation);
        if (statistics.Prior == Prior.Learned)
        {
            Learned(observation, step, scene, statistics, quality, cancellation);
        }
        else if (quality == Quality.Best)
        {
            PatchSolver.Solve(observation, step, scene, statistics, cancellation);
        }
    }

    private static void Learned(
        Observation observation,
        IDataStep step,
        Plane[] scene,
        Statistics statistics,
        Quality quality,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();
        var learned = new LearnedSolver(observation, step, statistics);
        if (quality == Quality.Balanced)
        {
            learned.Solve(scene, quality, 1, LearnedPrior.Trained, cancellation);
            return;
        }

        Plane[] balanced = Array.ConvertAll(scene, plane => plane.Clone());
        PatchSolver.Solve(observation, step, scene, statistics, cancellation);
        learned.Solve(scene, quality, BestPasses, LearnedPrior.Trained, cancellation);
        learned.Solve(balanced, Quality.Balanced, BestPasses, LearnedPrior.Trained, cancellation);
        foreach ((Plane plane, Plane other) in scene.Zip(balanced))
        {
            plane.Set(plane, other, (a, b) => a + ((b - a) * BalancedShare));
        }
    }
}
