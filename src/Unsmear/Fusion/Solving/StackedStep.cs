using Unsmear.Fidelity;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>One picture of the scene on a canvas, with its blur and its share in the whole.</summary>
internal sealed record Equation(Plane[] Data, Plane[] Trust, Spectrum Response, float Share);

/// <summary>
/// The data step for several pictures of one scene, each with its own convolution. As in <see cref="SpectralStep"/>,
/// each blurred scene is a variable of its own, so that masks act pixel by pixel and blurs frequency by frequency.
/// </summary>
internal sealed class StackedStep : IDataStep
{
    // Both set only the speed of convergence.
    private const float Relaxation = 1.7f,
        Rho = 0.15f;

    private readonly Equation[] equations;
    private readonly Plane[][] states;
    private readonly Spectrum power,
        sum;

    /// <param name="equations">The pictures. Where one was not seen, its data holds a first guess.</param>
    public StackedStep(Equation[] equations)
    {
        (this.equations, power, sum) = (equations, equations[0].Response.Blank(), equations[0].Response.Blank());
        states = [.. equations.Select(each => Array.ConvertAll(each.Data, data => data.Clone()))];
        foreach (Equation each in equations)
        {
            power.Set(power, each.Response, (sofar, gain) =>
                new ComplexLanes(MulAdd(gain.Power, Of(each.Share), sofar.Re), Lanes.Zero)
            );
        }
    }

    /// <summary>The linear filter's scene, with the first guesses taken for data.</summary>
    public Plane Start(int channel, float smooth)
    {
        Plane scene = states[0][channel].Blank();
        Solve(channel, scene, scene, smooth, 0, 1, (each, _) => each.Data[channel]);
        Work.Each(equations.Length, row =>
        {
            // The state at which this scene would be a fixed point.
            using Recycling scope = Recycling.Open();
            Equation seen = equations[row];
            states[row]
                [channel]
                .Set(Blurred(row), seen.Data[channel], seen.Trust[channel], (u, g, trust) =>
                    u + ((u - g) * Observation.Weight(u, g, trust) / Rho)
                );
        });
        return scene;
    }

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        Solve(channel, scene, pull, smooth, near, Rho, (each, state) =>
            state.Map(each.Data[channel], each.Trust[channel], (t, g, trust) => (Nearest(t, g, trust) * 2) - t)
        );
        Work.Each(equations.Length, row =>
        {
            using Recycling scope = Recycling.Open();
            (Equation seen, Plane state) = (equations[row], states[row][channel]);
            Plane nearest = state.Map(seen.Data[channel], seen.Trust[channel], Nearest);
            state.Set(state, Blurred(row), nearest, (t, u, v) => MulAdd(u - v, Of(Relaxation), t));
        });
    }

    public void AddErrors(int channel, Plane scene, Plane errors) => Recycling.Only(() => Pull(channel, scene, errors));

    public Plane Pull(int channel, Plane scene, Plane? errors)
    {
        Spectrum total = sum.Blank();
        Fft.Forward(scene, sum);
        foreach ((int row, Equation each) in equations.Index())
        {
            using Recycling scope = Recycling.Open();
            Spectrum part = Fft.Forward(
                Observation.Misfit(Blurred(row), each.Data[channel], each.Trust[channel], errors, each.Share)
            );
            total.Set(total, part.Set(part, each.Response, (a, b) => a.TimesConjugate(b)), (a, b) =>
                a.Plus(b, Of(each.Share))
            );
        }

        return Fft.Inverse(total);
    }

    public Plane[] Corrections(Plane[] pulls, float smooth) => new MeanFilter(power).Inverted(pulls, smooth);

    private static Lanes Nearest(Lanes value, Lanes data, Lanes trust) => Observation.Nearest(value, data, trust, Rho);

    private Plane Blurred(int row) =>
        Fft.Inverse(Spectrum.Unset(sum.Width, sum.Height).Set(sum, equations[row].Response, (a, b) => a * b));

    // Leaves the scene's spectrum in the sum.
    private void Solve(
        int channel,
        Plane scene,
        Plane pull,
        float smooth,
        float near,
        float rho,
        Func<Equation, Plane, Plane> target
    )
    {
        using Recycling scope = Recycling.Open();
        Spectrum[] parts = Work.Select(equations.Length, row =>
        {
            Spectrum part = Fft.Forward(target(equations[row], states[row][channel]));
            return part.Set(part, equations[row].Response, (a, b) => a.TimesConjugate(b));
        });
        Fft.Forward(pull, sum);
        foreach ((Spectrum part, Equation each) in parts.Zip(equations))
        {
            sum.Set(sum, part, (a, b) => a.Plus(b, Of(each.Share * rho)));
        }

        Spectrum stiffness = parts[0]
            .Set(power, (own, fx, fy) =>
                new ComplexLanes(
                    MulAdd(own.Re, Of(rho), MulAdd(DirectSolver.Laplacian(fx, fy), Of(smooth), Of(near + 1e-12f))),
                    Lanes.Zero
                )
            );
        sum.Set(sum, stiffness, (a, b) => a * (Lanes.One / b.Re));
        Fft.Inverse(stiffness.Set(sum, (value, _, _) => value), scene);
    }
}
