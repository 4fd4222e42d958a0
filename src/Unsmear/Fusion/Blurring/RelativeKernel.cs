using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Measures a frame's kernel by least squares against the scene that the other frames show.</summary>
internal static class RelativeKernel
{
    private const int Rounds = 3;

    private static readonly Strictness Lenient = new(0) { Sparsity = 0.02f, Ridge = 0.004f };

    /// <param name="scene">The scene, on a periodic canvas.</param>
    /// <param name="view">The frame on the same canvas.</param>
    /// <param name="trust">How much each of its pixels counts.</param>
    /// <param name="reach">How far the kernel may reach.</param>
    public static PathBlur Of(Plane scene, Plane view, Plane trust, int reach)
    {
        using Recycling scope = Recycling.Open();
        Plane window = trust.Gaussian(Math.Max(2, reach / 3.0)).Map(v => Square(Max((v * 2) - Lanes.One, 0)));
        (Spectrum own, Spectrum cross) = (new(scene.Width, scene.Height), new(scene.Width, scene.Height));
        foreach ((int across, int down) in (ReadOnlySpan<(int, int)>)[(1, 0), (0, 1)])
        {
            (Spectrum sharp, Spectrum blurred) = (Slopes(scene, across, down), Slopes(view, across, down));
            own.Set(own, sharp, (sum, a) => sum.PlusTimesConjugate(a, a));
            cross.Set(cross, blurred.Set(blurred, sharp, (b, a) => b.TimesConjugate(a)), (sum, product) =>
                sum + product
            );
        }

        var equations = new KernelEquations(
            KernelShape.Unwrapped(Fft.Inverse(own), 2 * reach, 2 * reach),
            KernelShape.Unwrapped(Fft.Inverse(cross), reach, reach)
        );
        Plane kernel = equations.Cross.Blank();
        for (int round = 0; round < Rounds; round++)
        {
            kernel = equations.Solve(round == 0 ? kernel.Fill(1f / kernel.Area) : kernel, Lenient);
        }

        return KernelTidying.ToBlur(KernelTidying.Pruned(kernel, Lenient.Faint, Lenient.LightIsland));

        Spectrum Slopes(Plane plane, int across, int down) =>
            Fft.Forward(
                plane.Window(across, down, plane.Width, plane.Height).Map(plane, window, (a, b, w) => (a - b) * w)
            );
    }
}
