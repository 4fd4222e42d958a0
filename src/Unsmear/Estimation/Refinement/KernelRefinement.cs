using Unsmear.Estimation.Kernels;
using Unsmear.Imaging;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Measures a kernel again on much more of the picture. It is already near, so its faint parts are let in.
/// </summary>
internal static class KernelRefinement
{
    private const int Side = 900,
        Rounds = 3,
        Room = 4;

    private static readonly Strictness Lenient = new(0.8 * KernelPyramid.LastPrice)
    {
        Sparsity = 0.04f,
        Ridge = 0.02f,
        Faint = 0.03f,
    };

    public static PathBlur Refine(MaskedImage image, PathBlur rough, bool linearLight, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        Plane kernel = KernelTidying.Pruned(rough.Weights, 0.01f, 0);
        int reach = Math.Min((KernelTidying.Span(kernel) / 2) + Room, (Limits.KernelSide / 4) - Room);
        return KernelTidying.ToBlur(
            new KernelPyramid(image, linearLight, Side).Improved(
                kernel,
                0,
                reach,
                Enumerable.Repeat(Lenient, Rounds),
                cancellation
            )
        );
    }
}
