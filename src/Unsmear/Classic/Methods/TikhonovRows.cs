using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>
/// Minimises |h∗w − g|² + α|w⁽ᵖ⁾|² on each row by the Fourier transform: W = H*·G / (|H|² + α·ω²ᵖ) (Sizikov, Dovgan and
/// Lavrov, 2020, equation 5). It takes the row to be periodic, so truncated edges ring, and the rows share nothing, so
/// noise leaves streaks.
/// </summary>
internal sealed class TikhonovRows : RowMethod
{
    public override Takes Takes => Takes.Alpha | Takes.Order;

    public override int UsualOrder => 1;

    public override string Needs => "one straight smear";

    public override bool Accepts(FramedBlur blur) => blur.Blur is LineBlur { Defocus: 0 };

    protected override Plane SolveRows(Problem problem, NamedMethod parameters)
    {
        Plane canvas = FourierCanvas.Of(problem.Data, problem.Blur, rowsOnly: true);
        (float alpha, int order) = ((float)parameters.Alpha!.Value, parameters.Order!.Value);
        Spectrum filter = KernelShape
            .Response(problem.Blur.Kernel!, canvas.Width, 1)
            .Map((h, fx, _) => FourierCanvas.Tikhonov(h, Lane.Square(fx * MathF.Tau), alpha, order));
        var rows = new Spectrum(canvas.Width, canvas.Height);
        RowFft.For(canvas.Width).Forward(canvas, rows);
        rows.EachStrip(strip =>
        {
            ComplexLanes gain = filter.Strip(strip)[0];
            foreach (ref ComplexLanes value in rows.Strip(strip))
            {
                value *= gain;
            }
        });
        RowFft.For(canvas.Width).Inverse(rows, canvas);
        return FourierCanvas.Scene(canvas, problem.Blur);
    }
}
