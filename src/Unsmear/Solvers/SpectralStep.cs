using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// The data step for a convolution (Almeida and Figueiredo, 2013). The blurred scene is split off as a variable of its
/// own: the mask then acts pixel by pixel, and the blur frequency by frequency.
/// </summary>
internal sealed class SpectralStep : IDataStep
{
    // How firmly the split variable is tied to the blurred scene; a seen pixel has weight 1.
    private const float Tie = 0.07f;
    private const float Relaxation = 1.7f;

    private readonly Observation observation;
    private readonly Spectrum response, first, second;
    private readonly Plane[] state;
    private readonly Plane blurred;
    private readonly float[] downward;

    public SpectralStep(Observation observation, Spectrum response, Plane[] start)
    {
        (this.observation, this.response, first, second) = (observation, response, response.Blank(), response.Blank());
        state = [.. start.Select(scene => Fft.Filter(scene, response, scene.Blank(), first))];
        blurred = start[0].Blank();
        downward = [.. FftPlan.For(response.Height).FrequencyAt.Select(k => 4 * MathF.Pow(float.SinPi((float)k / response.Height), 2))];
        foreach ((Plane plane, Plane data, Plane trust) in state.Zip(observation.Data, observation.Trust))
        {
            // The state at which the start would be a fixed point.
            plane.Set(plane, data, trust, (u, g, weight) => u + ((u - g) * Observation.Weight(u, g, weight) / Tie));
        }
    }

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        Reflect(channel);
        RowFft rows = RowFft.For(scene.Width);
        rows.Forward(blurred, first);
        rows.Forward(pull, second);
        first.EachStrip(strip => SolveStrip(strip, smooth / Tie, near / Tie));
        rows.Inverse(second, scene, 1f / scene.Height);
        rows.Inverse(first, blurred, 1f / scene.Height);
        Advance(channel);
    }

    public void AddErrors(int channel, Plane scene, Plane errors) => Misfit(channel, scene, errors);

    public Plane Pull(int channel, Plane scene, Plane errors) =>
        Fft.Inverse(Fft.Forward(Misfit(channel, scene, errors), first).Set(first, response, (a, gain) => a.TimesConjugate(gain)));

    public Plane[] Inverted(Plane[] pulls, float smooth) =>
        new MeanFilter(response.Map((gain, _, _) => new ComplexLanes(gain.Power, Lanes.Zero))).Inverted(pulls, smooth);

    private Plane Misfit(int channel, Plane scene, Plane errors) =>
        Observation.Misfit(Fft.Filter(scene, response, blurred, first), observation.Data[channel], observation.Trust[channel], errors);

    [MethodImpl(Inline)]
    private static Lanes Nearest(Lanes value, Lanes data, Lanes trust)
    {
        Lanes weight = Observation.Weight(value, data, trust);
        return MulAdd(data - value, weight / (weight + Of(Tie)), value);
    }

    private void Reflect(int channel) => Work.Rows(blurred, y =>
    {
        Span<Lanes> t = state[channel].Vectors(y), data = observation.Data[channel].Vectors(y), trust = observation.Trust[channel].Vectors(y), target = blurred.Vectors(y);
        for (int i = 0; i < t.Length; i++)
        {
            target[i] = (Nearest(t[i], data[i], trust[i]) * 2) - t[i];
        }
    });

    private void Advance(int channel) => Work.Rows(blurred, y =>
    {
        Span<Lanes> t = state[channel].Vectors(y), data = observation.Data[channel].Vectors(y), trust = observation.Trust[channel].Vectors(y), u = blurred.Vectors(y);
        for (int i = 0; i < t.Length; i++)
        {
            t[i] = MulAdd(u[i] - Nearest(t[i], data[i], trust[i]), Of(Relaxation), t[i]);
        }
    });

    private void SolveStrip(int strip, float smooth, float near)
    {
        Span<ComplexLanes> target = first.Strip(strip), pull = second.Strip(strip), h = response.Strip(strip);
        FftPlan columns = FftPlan.For(response.Height);
        columns.Forward(target);
        columns.Forward(pull);
        Lanes across = MulAdd(Lane.Square(LaneMath.SinPi(response.FrequenciesOf(strip))), Of(4 * smooth), Of(near + 1e-12f));
        for (int i = 0; i < target.Length; i++)
        {
            pull[i] = (target[i].TimesConjugate(h[i]) + (pull[i] * Of(1 / Tie))) * (Lanes.One / (h[i].Power + across + Of(smooth * downward[i])));
            target[i] = pull[i] * h[i];
        }

        columns.Inverse(target);
        columns.Inverse(pull);
    }
}
