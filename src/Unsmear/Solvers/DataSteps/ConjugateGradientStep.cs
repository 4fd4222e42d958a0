using Unsmear.Blurs;
using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// The data step for any blur: a few conjugate-gradient steps from the scene so far.
/// The ghosts of the unseen margin fade slowly and in the same direction from call to call,
/// so each call first goes on along its last move, and keeps its own steps conjugate to that.
/// </summary>
/// <param name="observation">The data.</param>
/// <param name="blur">The blur.</param>
/// <param name="preconditioner">About its inverse.</param>
/// <param name="importance">A weight for each pixel's data; raising it lowers the regularisation there.</param>
internal sealed class ConjugateGradientStep(
    Observation observation,
    IBlurOperator blur,
    IPreconditioner preconditioner,
    Plane importance
) : IDataStep
{
    private readonly Plane blurred = importance.Blank(),
        weights = importance.Blank(),
        residual = importance.Blank(),
        direction = importance.Blank(),
        spread = importance.Blank();
    private readonly Plane effect = importance.Blank(),
        start = importance.Blank();
    private readonly Plane[] moves = [.. observation.Data.Select(_ => importance.Blank())];
    private (float Smooth, float Near) prepared;

    /// <summary>How many steps each call takes.</summary>
    public int Steps { get; set; } = 2;

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        if (prepared != (smooth, near))
        {
            preconditioner.Prepare(smooth, near);
            prepared = (smooth, near);
            Array.ForEach(moves, move => move.Fill(0));
        }

        Plane data = observation.Data[channel];
        blur.Apply(scene, blurred);
        weights
            .Set(blurred, data, observation.Trust[channel], Observation.Weight)
            .Set(weights, importance, (a, b) => a * b);
        blur.ApplyAdjoint(blurred.Set(data, blurred, weights, (g, guess, weight) => (g - guess) * weight), residual);
        Stiffness.Add(scene, -smooth, -near, residual.Set(residual, pull, (fit, towards) => fit + towards));
        Plane move = moves[channel];

        // The move's effect could be had from the last call's residuals, but its errors would then feed on themselves.
        double stiffness = Curvature(move, effect, smooth, near) is > 1e-30 and double positive
                ? positive
                : double.PositiveInfinity,
            before = 0;
        scene.CopyTo(start);
        Advance(scene, move, effect, Dot(residual, move) / stiffness);
        for (int step = 0; step < Steps; step++)
        {
            preconditioner.Apply(residual, spread);
            double now = Dot(spread, residual);
            (Lanes keep, Lanes overlap) = (
                Of(step == 0 ? 0 : (float)(now / before)),
                Of((float)(-Dot(spread, effect) / stiffness))
            );
            Turn(move, keep, overlap);
            double curvature = Curvature(direction, spread, smooth, near);
            if (!(curvature > 1e-30 && now > 1e-30))
            {
                break;
            }

            Advance(scene, direction, spread, now / curvature);
            before = now;
        }

        move.Set(scene, start, (a, b) => a - b);
    }

    public void AddErrors(int channel, Plane scene, Plane? errors)
    {
        blur.Apply(scene, blurred);
        Observation.Misfit(
            blurred,
            observation.Data[channel],
            weights.Set(observation.Trust[channel], importance, (a, b) => a * b),
            errors
        );
    }

    public Plane Pull(int channel, Plane scene, Plane? errors)
    {
        Plane pull = scene.Blank();
        AddErrors(channel, scene, errors);
        blur.ApplyAdjoint(blurred, pull);
        return pull;
    }

    public Plane[] Corrections(Plane[] pulls, float smooth)
    {
        prepared = default;
        return preconditioner.Inverted(pulls, smooth);
    }

    private static double Dot(Plane a, Plane b) => a.MeanProduct(b);

    // Sets the normal equations' left side for a move, and returns its mean product with the move.
    private double Curvature(Plane move, Plane target, float smooth, float near)
    {
        blur.Apply(move, blurred);
        Weigh();
        blur.ApplyAdjoint(blurred, target);
        return Stiffness.Add(move, smooth, near, target);
    }

    private void Turn(Plane move, Lanes keep, Lanes overlap) => Work.Rows(direction, y =>
        {
            Span<Lanes> p = direction.Vectors(y),
                z = spread.Vectors(y),
                earlier = move.Vectors(y);
            for (int i = 0; i < p.Length; i++)
            {
                p[i] = MulAdd(p[i], keep, MulAdd(earlier[i], overlap, z[i]));
            }
        });

    private void Weigh() => Work.Rows(blurred, y =>
        {
            Span<Lanes> values = blurred.Vectors(y),
                by = weights.Vectors(y);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] *= by[i];
            }
        });

    private void Advance(Plane scene, Plane move, Plane itsEffect, double distance) => Work.Rows(scene, y =>
        {
            Span<Lanes> w = scene.Vectors(y),
                r = residual.Vectors(y),
                p = move.Vectors(y),
                q = itsEffect.Vectors(y);
            Lanes length = Of((float)distance);
            for (int i = 0; i < w.Length; i++)
            {
                (w[i], r[i]) = (MulAdd(p[i], length, w[i]), r[i] - (q[i] * length));
            }
        });
}
