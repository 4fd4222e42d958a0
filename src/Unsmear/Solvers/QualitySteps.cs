namespace Unsmear.Solvers;

/// <summary>What each quality adds to the linear solution, whatever the blur.</summary>
internal static class QualitySteps
{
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
    }
}
