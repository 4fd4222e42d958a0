using Unsmear.Fidelity;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>One picture of the scene on a canvas, with its blur and its share in the whole.</summary>
internal sealed record Equation(Plane[] Data, Plane[] Trust, Spectrum Response, float Share);

/// <summary>
/// The data step for several pictures of one scene, each with its own convolution. It minimises a majorant of their
/// misfit: that of pictures whose unseen pixels are filled in from an earlier scene. Those add up to one spectrum, so a
/// step costs as much for ten pictures as for one, and only every few steps are they filled in again.
/// </summary>
internal sealed class StackedStep : IDataStep
{
    // On simulated bursts, filling in at every step gained under 0.1 dB more.
    private const int StepsPerFill = 3;

    private readonly Equation[] equations;
    private readonly Spectrum power;

    // For each channel: the sum of the filled pictures, each filtered by its blur, and the steps that it has served.
    private readonly Spectrum[] sums;
    private readonly int[] steps;

    /// <param name="equations">The pictures. Where one was not seen, its data holds a first guess.</param>
    public StackedStep(Equation[] equations)
    {
        (this.equations, power) = (equations, equations[0].Response.Blank());
        (sums, steps) = (Array.ConvertAll(equations[0].Data, _ => power.Blank()), new int[equations[0].Data.Length]);
        foreach (Equation each in equations)
        {
            Lanes weight = Of(WeightOf(each));
            power.Set(power, each.Response, (sofar, gain) =>
                new ComplexLanes(MulAdd(gain.Power, weight, sofar.Re), Lanes.Zero)
            );
        }
    }

    /// <summary>The linear solution, from the first guesses by Nesterov's steps.</summary>
    public Plane Linear(int channel, float smooth, int rounds, CancellationToken cancellation)
    {
        Plane scene = equations[0].Data[channel].Blank();
        using Recycling scope = Recycling.Open();
        Spectrum sum = sums[channel];
        foreach (Equation each in equations)
        {
            using Recycling own = Recycling.Open();
            Add(sum, each.Data[channel], each, WeightOf(each));
        }

        (Plane none, Plane before) = (scene.Blank(), scene.Blank());
        Solve(channel, scene, none, smooth, 0);
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            using Recycling own = Recycling.Open();
            float momentum = round / (round + 2f);
            Fill(channel, scene.Map(before, (now, was) => MulAdd(now - was, Of(momentum), now)));
            scene.CopyTo(before);
            Solve(channel, scene, none, smooth, 0);
        }

        steps[channel] = 1;
        return scene;
    }

    public void Improve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        if (steps[channel]++ % StepsPerFill == 0)
        {
            Fill(channel, scene);
        }

        Solve(channel, scene, pull, smooth, near);
    }

    public void AddErrors(int channel, Plane scene, Plane errors) => Recycling.Only(() => Pull(channel, scene, errors));

    public Plane Pull(int channel, Plane scene, Plane? errors) =>
        Recycling.Only(() => Fft.Inverse(WithMisfits(power.Blank(), channel, Fft.Forward(scene), errors)));

    public Plane[] Corrections(Plane[] pulls, float smooth) => new MeanFilter(power).Inverted(pulls, smooth);

    // No pixel of a picture may count for more than its filled ones do.
    private static float WeightOf(Equation each) =>
        each.Share * each.Trust.Select(trust => trust.Range()).Max(range => Math.Max(range.Greatest, -range.Least));

    private static void Add(Spectrum sum, Plane values, Equation each, float weight)
    {
        Spectrum part = Fft.Forward(values);
        sum.Set(sum, part.Set(part, each.Response, (a, b) => a.TimesConjugate(b)), (a, b) => a.Plus(b, Of(weight)));
    }

    private void Fill(int channel, Plane scene)
    {
        using Recycling scope = Recycling.Open();
        Spectrum own = Fft.Forward(scene);
        WithMisfits(sums[channel].Set(own, power, (a, b) => a * b.Re), channel, own, null);
    }

    private Spectrum WithMisfits(Spectrum sum, int channel, Spectrum scene, Plane? errors)
    {
        foreach (Equation each in equations)
        {
            using Recycling scope = Recycling.Open();
            Plane blurred = Fft.Inverse(scene.Unset().Set(scene, each.Response, (a, b) => a * b));
            Add(
                sum,
                Observation.Misfit(blurred, each.Data[channel], each.Trust[channel], errors, each.Share),
                each,
                each.Share
            );
        }

        return sum;
    }

    private void Solve(int channel, Plane scene, Plane pull, float smooth, float near)
    {
        using Recycling scope = Recycling.Open();
        Spectrum sum = Fft.Forward(pull),
            stiffness = power.MapWithLaplacian(
                (own, laplacian) =>
                    new ComplexLanes(MulAdd(laplacian, Of(smooth), own.Re + Of(near + 1e-12f)), Lanes.Zero)
            );
        sum.Set(sum, sums[channel], (a, b) => a + b).Set(sum, stiffness, (a, b) => a * (Lanes.One / b.Re));
        Fft.Inverse(sum, scene);
    }
}
