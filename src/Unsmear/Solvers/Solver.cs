using Unsmear.Fidelity;
using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>The one loop that restores a scene, for any blur and any prior, and the priors of each quality.</summary>
internal static class Solver
{
    // A second pass of the learned prior adds under 0.1 dB, and a third nothing.
    private const int BestPasses = 2;

    // Patches suit texture, and sparse gradients flat shapes. On photographs any share up to this costs nothing.
    private const float BalancedShare = 1 / 3f;

    /// <summary>Improves a scene in place, by turns of the prior and the data.</summary>
    /// <param name="step">The data's half, which knows the blur.</param>
    /// <param name="scene">The scene.</param>
    /// <param name="priorOf">Makes the prior. Its planes are recycled at the end.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static void Solve(IDataStep step, Plane[] scene, Func<IPrior> priorOf, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        IPrior prior = priorOf();
        for (int round = 0; round < prior.Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            Penalty? penalty = prior.Step(round, scene);
            for (int channel = 0; penalty is not null && channel < scene.Length; channel++)
            {
                cancellation.ThrowIfCancellationRequested();
                step.Improve(channel, scene[channel], penalty.Pulls[channel], penalty.Smooth, penalty.Near);
            }
        }

        prior.Finish(scene);
    }

    /// <summary>The linear solution from a rough guess, for a blur that has no direct one.</summary>
    public static void Linear(
        ConjugateGradientStep step,
        Plane[] scene,
        Statistics statistics,
        int steps,
        CancellationToken cancellation
    )
    {
        (int usual, step.Steps) = (step.Steps, steps);
        Solve(step, scene, () => new TikhonovPrior((float)statistics.QuadraticWeight), cancellation);
        step.Steps = usual;
    }

    /// <summary>Goes on from the linear solution as far as a quality asks.</summary>
    public static void Refine(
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

        using Recycling scope = Recycling.Open();
        bool isLearned = statistics.Prior == Prior.Learned;
        Solve(step, scene, () => new TotalVariationPrior(observation, statistics), cancellation);
        if (quality == Quality.Balanced)
        {
            Learn(scene, quality, isLearned ? 1 : 0, 0);
            return;
        }

        Plane[] balanced = isLearned ? Array.ConvertAll(scene, plane => plane.Clone()) : [];
        Solve(step, scene, () => new PatchPrior(observation, statistics, scene), cancellation);
        Learn(scene, quality, isLearned ? BestPasses : 0, 0);
        Learn(balanced, Quality.Balanced, isLearned ? BestPasses : 0, 2 * BestPasses);
        foreach ((Plane plane, Plane other) in scene.Zip(balanced))
        {
            plane.Set(plane, other, (a, b) => a + ((b - a) * BalancedShare));
        }

        void Learn(Plane[] planes, Quality madeAt, int passes, int firstTurn) =>
            Solve(
                step,
                planes,
                () => new ScenePrior(observation, step, statistics, madeAt) { Rounds = passes, Turns = firstTurn },
                cancellation
            );
    }
}
