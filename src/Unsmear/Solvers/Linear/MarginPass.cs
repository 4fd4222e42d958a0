using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Solves exactly for the band of a <see cref="DirectSolver"/>'s margin that lies below the frame, or, turned, beside
/// it. On that band K is circulant along the rows, so their transform leaves one small Toeplitz system for each
/// frequency. A strip of frequencies stays in the cache from its first transform to its last.
/// </summary>
internal sealed class MarginPass
{
    // Keeps Durbin's recursion stable in single precision; a second sweep removes the bias.
    private const float Ridge = 2e-5f;

    private readonly Spectrum response;
    private readonly Spectrum? toeplitz;
    private readonly RowFft rows;
    private readonly FftPlan columns;
    private readonly float[] downward;
    private readonly float alpha;
    private readonly int seen;
    private readonly bool turned;

    public MarginPass(IConvolution blur, Box frame, Box canvas, float alpha, bool turned)
    {
        (this.alpha, this.turned, seen) = (alpha, turned, turned ? frame.Width : frame.Height);
        response = turned
            ? blur.Transposed.Response(canvas.Height, canvas.Width)
            : blur.Response(canvas.Width, canvas.Height);
        (rows, columns) = (RowFft.For(response.Width), FftPlan.For(response.Height));
        downward = Array.ConvertAll(columns.FrequencyAt, k =>
            4 * alpha * MathF.Pow(float.SinPi((float)k / response.Height), 2)
        );
        toeplitz =
            response.Height > seen
                ? Spectrum.Unset(response.Width, ToeplitzSolver.FactorLength(response.Height - seen))
                : null;
        toeplitz?.EachStrip(strip =>
        {
            Span<ComplexLanes> kernel = Scratch<ComplexLanes>.Take(response.Height);
            kernel.Fill(new ComplexLanes(Lanes.One, Lanes.Zero));
            ApplyCost(strip, kernel);
            ToeplitzSolver.Factor(kernel[..^seen], Ridge, toeplitz.Strip(strip));
        });
    }

    public void SolveMargin(Plane data)
    {
        using Recycling scope = Recycling.Open();
        Spectrum spectrum = Transformed(data);
        spectrum.EachStrip(strip => SolveBand(strip, spectrum.Strip(strip)));
        rows.Inverse(spectrum, data, 1, turned, firstRow: seen);
    }

    /// <summary>
    /// The same, and then the filter that gives the scene. The margin of <paramref name="data"/> stays as it was.
    /// </summary>
    public void SolveScene(Plane data, Plane scene)
    {
        using Recycling scope = Recycling.Open();
        Spectrum spectrum = Transformed(data);
        spectrum.EachStrip(strip =>
        {
            Span<ComplexLanes> values = spectrum.Strip(strip),
                h = response.Strip(strip);
            SolveBand(strip, values);
            columns.Forward(values);
            Lanes across = Across(strip);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = values[i].TimesConjugate(h[i]) * (Lanes.One / (h[i].Power + across + Of(downward[i])));
            }

            columns.Inverse(values);
        });
        rows.Inverse(spectrum, scene, 1f / response.Height, turned);
    }

    private Spectrum Transformed(Plane data)
    {
        var spectrum = Spectrum.Unset(response.Width, response.Height);
        rows.Forward(data, spectrum, turned);
        return spectrum;
    }

    // The tiny term keeps the lanes past the highest frequency finite.
    private Lanes Across(int strip) =>
        MulAdd(Square(LaneMath.SinPi(response.FrequenciesOf(strip))), Of(4 * alpha), Of(1e-20f));

    private void SolveBand(int strip, Span<ComplexLanes> values)
    {
        if (toeplitz is null)
        {
            return;
        }

        Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(values.Length),
            step = scratch[seen..];
        values.CopyTo(scratch);
        columns.Forward(scratch);
        ApplyCost(strip, scratch);
        ToeplitzSolver.Solve(toeplitz.Strip(strip), step);
        for (int i = 0; i < step.Length; i++)
        {
            values[seen + i] -= step[i];
        }
    }

    // K times a column's spectrum, back in space and unscaled.
    private void ApplyCost(int strip, Span<ComplexLanes> column)
    {
        Span<ComplexLanes> h = response.Strip(strip);
        Lanes across = Across(strip);
        for (int i = 0; i < column.Length; i++)
        {
            Lanes stiffness = across + Of(downward[i]);
            column[i] *= stiffness / (h[i].Power + stiffness);
        }

        columns.Inverse(column);
    }
}
