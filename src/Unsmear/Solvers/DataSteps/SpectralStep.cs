using Unsmear.Fidelity;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// The data step for a convolution (Almeida and Figueiredo, 2013). The blurred scene is split off as a variable of its
/// own: the mask then acts pixel by pixel, and the blur frequency by frequency.
/// </summary>
internal sealed class SpectralStep : IDataStep
{
    /// <summary>How firmly the split variable is tied to the blurred scene, where a seen pixel has weight 1.</summary>
    public const float UsualRho = 0.07f;

    private const float Relaxation = 1.7f;

    private readonly Observation observation;
    private readonly Spectrum response,
        first,
        second;
    private readonly Plane[] state,
        trust;
    private readonly float[] downward;
    private readonly float rho;

    public SpectralStep(Observation observation, Spectrum response, Plane[] start, float rho = UsualRho)
    {
        (this.rho, trust) = (rho, observation.Trust);
        (this.observation, this.response, first, second) = (observation, response, response.Unset(), response.Unset());
        state = [.. start.Select(scene => Fft.Filter(scene, response, Plane.Unset(scene.Width, scene.Height), first))];
        downward = Laplacian.Down(response.Height);
        foreach ((Plane plane, Plane data, Plane trust) in state.Zip(observation.Data, observation.Trust))
        {
            // The state at which the start would be a fixed point.
            plane.Set(plane, data, trust, (u, g, weight) => u + ((u - g) * Observation.Weight(u, g, weight) / rho));
        }
    }

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        RowFft rows = RowFft.For(scene.Width);
        rows.ForwardRows(first, (y, row) => Reflect(channel, y, row));
        rows.Forward(pull, second);
        first.EachStrip(strip => SolveStrip(strip, smooth / rho, near / rho));
        rows.Inverse(second, scene, 1f / scene.Height);
        rows.InverseRows(first, 1f / scene.Height, (y, blurred) => Advance(channel, y, blurred));
    }

    public void AddErrors(int channel, Plane scene, Plane errors)
    {
        using Recycling scope = Recycling.Open();
        Pull(channel, scene, errors);
    }

    public Plane Pull(int channel, Plane scene, Plane? errors) =>
        Observation.Misfit(
            Fft.Filter(scene, response, Plane.Unset(scene.Width, scene.Height), first),
            observation.Data[channel],
            trust[channel],
            errors
        );

    public Plane[] Corrections(Plane[] pulls, float smooth) =>
        Array.ConvertAll(pulls, pull => Fft.Filter(pull, Plane.Unset(pull.Width, pull.Height), first, strip =>
            {
                Span<ComplexLanes> values = first.Strip(strip),
                    h = response.Strip(strip);
                Lanes across = Across(strip, smooth, 1e-6f);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] =
                        values[i].TimesConjugate(h[i]) * (Lanes.One / (h[i].Power + across + Of(smooth * downward[i])));
                }
            }));

    private Lanes Across(int strip, float smooth, float near) =>
        MulAdd(Square(LaneMath.SinPi(response.FrequenciesOf(strip))), Of(4 * smooth), Of(near));

    private void Reflect(int channel, int y, Span<Lanes> target)
    {
        Span<Lanes> t = state[channel].Vectors(y),
            data = observation.Data[channel].Vectors(y),
            weights = trust[channel].Vectors(y);
        for (int i = 0; i < t.Length; i++)
        {
            target[i] = (Observation.Nearest(t[i], data[i], weights[i], rho) * 2) - t[i];
        }
    }

    private void Advance(int channel, int y, Span<Lanes> blurred)
    {
        Span<Lanes> t = state[channel].Vectors(y),
            data = observation.Data[channel].Vectors(y),
            weights = trust[channel].Vectors(y);
        for (int i = 0; i < t.Length; i++)
        {
            t[i] = MulAdd(blurred[i] - Observation.Nearest(t[i], data[i], weights[i], rho), Of(Relaxation), t[i]);
        }
    }

    private void SolveStrip(int strip, float smooth, float near)
    {
        Span<ComplexLanes> target = first.Strip(strip),
            pull = second.Strip(strip),
            h = response.Strip(strip);
        FftPlan columns = FftPlan.For(response.Height);
        columns.Forward(target);
        columns.Forward(pull);
        Lanes across = Across(strip, smooth, near + 1e-12f),
            untied = Of(1 / rho);
        for (int i = 0; i < target.Length; i++)
        {
            pull[i] =
                (target[i].TimesConjugate(h[i]) + (pull[i] * untied))
                * (Lanes.One / (h[i].Power + across + Of(smooth * downward[i])));
            target[i] = pull[i] * h[i];
        }

        columns.Inverse(target);
        columns.Inverse(pull);
    }
}
