namespace Unsmear.Solvers;

/// <summary>What each quality adds to the linear solution, whatever the blur.</summary>
internal static class QualitySteps
{
    // A second pass of the learned prior adds under 0.1 dB, and a third nothing.
    private const int BestPasses = 2;

    /// <summary>The linear solution from a rough guess, for a blur that has no direct one.</summary>
    public static void Linear(ConjugateGradientStep step, Plane[] scene, Conditions conditions, int steps, CancellationToken cancellation)
    {
        int usual = step.Steps;
        step.Steps = steps;
        for (int channel = 0; channel < scene.Length; channel++)
        {
            cancellation.ThrowIfCancellationRequested();
            step.Improve(channel, scene[channel], scene[0].Blank(), (float)conditions.QuadraticWeight, 0);
        }

        step.Steps = usual;
    }

    public static void Apply(Observation observation, IDataStep step, Plane[] scene, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        if (quality != Quality.Fast)
        {
            SparseSolver.Solve(observation, step, scene, conditions, cancellation);
        }

        if (quality == Quality.Best)
        {
            PatchSolver.Solve(observation, step, scene, conditions, cancellation);
        }

        if (quality != Quality.Fast && conditions.Prior == Prior.Learned)
        {
            new LearnedSolver(observation, step, conditions).Solve(
                scene, quality, quality == Quality.Best ? BestPasses : 1, Priors.LearnedPrior.Trained, cancellation);
        }
    }
}
