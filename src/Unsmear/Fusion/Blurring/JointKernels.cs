using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Fidelity;
using static Unsmear.Estimation.Kernels.SharpEdges;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Measures the PSFs of several frames together at one scale, by turns: the scene's sharp edges from all frames, and
/// then each frame's kernel against those edges. Unlike blurs fill each other's zeros, so this goes astray far less
/// often than it does on one photo.
/// </summary>
internal sealed class JointKernels
{
    private readonly Plane[] views,
        trust,
        filled;
    private readonly Plane inward;
    private readonly int reach,
        cell;
    private readonly float gain;
    private readonly Spectrum whitening;

    /// <param name="lumas">The aligned frames.</param>
    /// <param name="trusted">For each, how far a pixel counts.</param>
    /// <param name="usable">1 where edges may measure the kernels.</param>
    /// <param name="reach">How far a kernel may reach.</param>
    /// <param name="cell">The pixels that each of these cells stands for, a side.</param>
    public JointKernels(Plane[] lumas, Plane[] trusted, Plane usable, int reach, int cell)
    {
        Box frame = usable.Bounds;
        (int width, int height) = (
            FftSize.AtLeast(frame.Width + reach + 4, Count),
            FftSize.AtLeast(frame.Height + reach + 4, 2)
        );
        (this.reach, this.cell, gain) = (
            reach,
            cell,
            (float)(Contrast / Math.Max(1e-3, lumas.Average(luma => luma.Deviation())))
        );
        views = Work.Select(lumas.Length, i => Observation.Bridged(lumas[i].Map(v => v * gain), frame, width, height));
        (filled, trust) = (
            Array.ConvertAll(views, view => view.Clone()),
            Array.ConvertAll(trusted, own => new Plane(width, height).Paste(own, 0, 0))
        );
        inward = new Plane(width, height).Draw(
            (x, y) => Inward(x, frame.Width, reach) * Inward(y, frame.Height, reach)
        );
        inward.Set(inward, inward.Blank().Paste(usable, 0, 0), (a, b) => a * b);
        whitening = Spectrum.OfGain(width, height, (fx, fy) =>
            LaneMath.Pow(Laplacian.At(fx, fy) + Of(0.02f), Whitening)
        );
    }

    /// <summary>The kernels after one turn. They keep their places, so each also takes up its frame's slip.</summary>
    public Plane[] Improved(Plane[] kernels, Strictness strictness)
    {
        using Recycling scope = Recycling.Open();
        (int width, int height) = (inward.Width, inward.Height);
        Spectrum[] responses = Work.Select(kernels.Length, i => KernelShape.Response(kernels[i], width, height)),
            data = Work.Select(kernels.Length, i => Fft.Forward(filled[i]));
        (Spectrum matched, Spectrum power, Lanes share) = (
            whitening.Blank(),
            whitening.Blank(),
            Of(1f / kernels.Length)
        );
        foreach ((Spectrum response, Spectrum own) in responses.Zip(data))
        {
            using Recycling each = Recycling.Open();
            matched.Set(matched, own.Unset().Set(own, response, (g, h) => g.TimesConjugate(h)), (sum, v) =>
                sum.Plus(v, share)
            );
            power.Set(power, response, (sum, h) => new ComplexLanes(MulAdd(h.Power, share, sum.Re), Lanes.Zero));
        }

        (Spectrum scene, Plane across, Plane down) = Edges(matched, power, (float)strictness.Price);
        Plane energy = across.Map(down, (a, b) => MulAdd(a, a, b * b)).Pooled(4).Gaussian(Math.Max(1, reach / 4.0));
        float usual = (float)energy.Mean() + 1e-12f;
        Plane weight = energy
            .Map(v => LaneMath.Pow(Lanes.One + (v / usual), -2 * strictness.Evenness))
            .Scaled(4, width, height);
        weight.Set(weight, inward, (a, b) => a * b);
        (Spectrum first, Spectrum second) = (
            Fft.Forward(across.Map(weight, (v, by) => v * Sqrt(by))),
            Fft.Forward(down.Map(weight, (v, by) => v * Sqrt(by)))
        );
        first
            .Set(first, second, (a, b) => new ComplexLanes(a.Power + b.Power, Lanes.Zero))
            .Set(first, whitening, (a, b) => a * b.Re);
        Plane autocorrelation = KernelShape.Unwrapped(Fft.Inverse(first), 2 * reach, 2 * reach);
        Spectrum pull = Fft.Forward(Pull(across.Map(weight, (v, by) => v * by), down.Map(weight, (v, by) => v * by)));
        pull.Set(pull, whitening, (a, b) => a * b.Re);
        return Array.ConvertAll(Work.Select(kernels.Length, i => Recycling.Only(() =>
                {
                    Plane cross = KernelShape.Unwrapped(
                        Fft.Inverse(data[i].Set(data[i], pull, (g, edges) => g.TimesConjugate(edges))),
                        reach,
                        reach
                    );

                    // Where a frame is not trusted, what the scene predicts of it stands in.
                    filled[i]
                        .Set(
                            Fft.Inverse(responses[i].Set(responses[i], scene, (h, w) => h * w)),
                            views[i],
                            trust[i],
                            (guess, v, by) => MulAdd(v - guess, by, guess)
                        );
                    return KernelTidying.Pruned(
                        new KernelEquations(autocorrelation, cross).Solve(kernels[i], strictness),
                        strictness.Faint,
                        strictness.LightIsland
                    );
                })), scope.Keep);
    }

    /// <summary>How well PSFs fit, each given by its response on a canvas.</summary>
    public JointSpectra Fit(Func<int, Box, Spectrum> response)
    {
        using Recycling scope = Recycling.Open();
        Spectrum slopes = Spectrum.OfGain(inward.Width, inward.Height, (fx, fy) =>
            Sqrt(Laplacian.At(fx, fy) + Of(1e-4f))
        );
        Plane window = inward.Gaussian(reach / 2.0).Map(v => Square(Max((v * 2) - Lanes.One, 0)));

        // The window leaks little once the spectrum is flat.
        Spectrum[] frames = Work.Select(filled.Length, i =>
        {
            Spectrum own = Fft.Forward(
                Recycling.Only(() => Fft.Filter(filled[i], slopes).Map(window, (v, by) => v * by))
            );
            return own.Set(own, slopes, (v, by) => v * (Lanes.One / by.Re));
        });
        Spectrum[] responses = Work.Select(filled.Length, i => response(i, inward.Bounds));
        double area = window.MeanProduct(window) * window.Area * Math.Pow(gain / cell, 2);
        return new JointSpectra(frames, responses, area + 1e-9, cell);
    }

    // Minus the divergence.
    private static Plane Pull(Plane across, Plane down) =>
        across
            .WrappedWindow(-1, 0, across.Width, across.Height)
            .Map(
                down.WrappedWindow(0, -1, down.Width, down.Height),
                across.Map(down, (a, b) => a + b),
                (left, above, own) => left + above - own
            );

    private static (Spectrum Scene, Plane Across, Plane Down) Edges(Spectrum matched, Spectrum power, float price)
    {
        (Spectrum scene, Plane across, Plane down) = (
            matched.Blank(),
            new Plane(matched.Width, matched.Height),
            new Plane(matched.Width, matched.Height)
        );
        for (float rho = 2 * price; rho < FirmestTie; rho *= Growth)
        {
            using Recycling scope = Recycling.Open();
            float penalty = rho,
                least = price / (Growth * rho) * (Growth * rho < FirmestTie ? 1 : KeptEdges);
            Fft.Forward(Pull(across, down), scene).Set(scene, matched, (pull, g) => g.Plus(pull, Of(penalty)));
            scene.Set(
                scene,
                power.MapWithLaplacian(
                    (sum, laplacian) => new ComplexLanes(MulAdd(laplacian, Of(penalty), sum.Re), Lanes.Zero)
                ),
                (v, by) => v * (Lanes.One / by.Re)
            );
            Plane now = Fft.Inverse(scene.Map((v, _, _) => v));
            across.Set(now.WrappedWindow(1, 0, now.Width, now.Height), now, (next, here) => next - here);
            down.Set(now.WrappedWindow(0, 1, now.Width, now.Height), now, (next, here) => next - here);
            Plane isEdge = across.Map(down, (a, b) => Above(MulAdd(a, a, b * b), least));
            across.Set(across, isEdge, (v, mask) => v & mask);
            down.Set(down, isEdge, (v, mask) => v & mask);
        }

        return (scene, across, down);
    }
}
