using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>
/// Minimises |h∗w − g|² + α|∇ᵖw|² by the two-dimensional Fourier transform: W = H*·G / (|H|² + α·(ω₁² + ω₂²)ᵖ)
/// (Sizikov, Dovgan and Lavrov, 2020, equation 8). It takes the picture to be periodic, so truncated edges ring.
/// </summary>
internal sealed class Tikhonov2D : ClassicMethod
{
    public override Takes Takes => Takes.Alpha | Takes.Order;

    public override int UsualOrder => 1;

    public override string Needs => "a blur that is the same everywhere";

    public override bool Accepts(FramedBlur blur) => blur.Kernel is not null;

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        Plane canvas = FourierCanvas.Of(problem.Data, problem.Blur, rowsOnly: false);
        (float alpha, int order) = ((float)parameters.Alpha!.Value, parameters.Order!.Value);
        Spectrum filter = KernelShape.Response(problem.Blur.Kernel!, canvas.Width, canvas.Height);
        filter.Set(filter, (h, fx, fy) =>
            FourierCanvas.Tikhonov(h, Lane.Square(fx * MathF.Tau) + Lane.Square(fy * MathF.Tau), alpha, order)
        );
        return new Solution(FourierCanvas.Scene(Fft.Filter(canvas, filter), problem.Blur));
    }
}
