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
    private readonly Spectrum toeplitz;
    private readonly TailFilter ends;
    private readonly RowFft rows;
    private readonly FftPlan columns;
    private readonly float[] downward;
    private readonly float alpha;
    private readonly int seen;
    private readonly bool turned;

    public MarginPass(IConvolution blur, Box frame, Box canvas, SmoothingWeights weights, bool turned)
    {
        weights = turned ? weights.Transposed : weights;
        (alpha, this.turned, seen) = ((float)weights.Across, turned, turned ? frame.Width : frame.Height);
        response = turned
            ? blur.Transposed.Response(canvas.Height, canvas.Width)
            : blur.Response(canvas.Width, canvas.Height);
        (rows, columns) = (RowFft.For(response.Width), FftPlan.For(response.Height));
        downward = Array.ConvertAll(Laplacian.Down(response.Height), value => (float)weights.Down * value);
        ends = new TailFilter(columns, Unseen);
        toeplitz = Spectrum.Unset(response.Width, ToeplitzSolver.FactorLength(Unseen));
        toeplitz.EachStrip(strip =>
        {
            Span<ComplexLanes> kernel = Scratch<ComplexLanes>.Take(response.Height);
            kernel.Fill(new ComplexLanes(Lanes.One, Lanes.Zero));
            new Gains(this, strip).ApplyCost(kernel, 0);
            columns.Inverse(kernel);
            ToeplitzSolver.Factor(kernel[..Unseen], Ridge, toeplitz.Strip(strip));
        });
    }

    private int Unseen => response.Height - seen;

    /// <summary>Room for the pass to work in.</summary>
    public Spectrum NewSpectrum() => Spectrum.Unset(response.Width, response.Height);

    public void SolveMargin(Plane data, Spectrum spectrum)
    {
        rows.Forward(data, spectrum, turned);
        EachStrip(spectrum, static (job, strip) => job.Pass.MendStrip(job.Spectrum.Strip(strip), strip));
        rows.Inverse(spectrum, data, 1, turned, new EndRows(0, Unseen));
    }

    /// <summary>
    /// The same, and then the filter that gives the scene, which may take the data's place. The margin of
    /// <paramref name="data"/> is not mended.
    /// </summary>
    public void SolveScene(Plane data, Plane scene, Spectrum spectrum)
    {
        rows.Forward(data, spectrum, turned);
        EachStrip(spectrum, static (job, strip) => job.Pass.FilterStrip(job.Spectrum.Strip(strip), strip));
        rows.Inverse(spectrum, scene, 1f / response.Height, turned);
    }

    private void EachStrip(Spectrum spectrum, Action<(MarginPass Pass, Spectrum Spectrum), int> strip) =>
        Work.Rows(2 * Count * spectrum.Height, spectrum.Strips, (this, spectrum), strip);

    // The rows that share a band with the margin are written back too, so they are put back as they were.
    private void MendStrip(Span<ComplexLanes> values, int strip)
    {
        int first = seen / Count * Count;
        Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(Unseen + values.Length - first),
            step = scratch[..Unseen],
            before = scratch[Unseen..];
        values[first..].CopyTo(before);
        SolveBand(new Gains(this, strip), values, step);
        before.CopyTo(values[first..]);
        for (int i = 0; i < step.Length; i++)
        {
            values[seen + i] -= step[i];
        }
    }

    private void FilterStrip(Span<ComplexLanes> values, int strip)
    {
        var gains = new Gains(this, strip);
        Span<ComplexLanes> step = Scratch<ComplexLanes>.Take(Unseen);
        SolveBand(gains, values, step);
        ends.FilterLess(values, step, gains, static (own, block, start) => own.ApplyFilter(block, start));
    }

    // What must be taken from the margin. The values are left split.
    private void SolveBand(Gains gains, Span<ComplexLanes> values, Span<ComplexLanes> step)
    {
        ends.Filter(values, gains, static (own, block, start) => own.ApplyCost(block, start), step);
        ToeplitzSolver.Solve(toeplitz.Strip(gains.Strip), step);
    }

    private readonly struct Gains(MarginPass pass, int strip)
    {
        // The tiny term keeps the lanes past the highest frequency finite.
        private readonly Lanes across = MulAdd(
            Square(LaneMath.SinPi(pass.response.FrequenciesOf(strip))),
            Of(4 * pass.alpha),
            Of(1e-20f)
        );

        public int Strip => strip;

        /// <summary>Multiplies a part of a column's spectrum by K.</summary>
        public void ApplyCost(Span<ComplexLanes> block, int start)
        {
            Span<ComplexLanes> h = pass.response.Strip(strip).Slice(start, block.Length);
            ReadOnlySpan<float> down = pass.downward.AsSpan(start, block.Length);
            for (int i = 0; i < block.Length; i++)
            {
                // The next block's response arrives while this one is transformed.
                Prefetch.Line(ref h[i].Re, 2 * block.Length);
                Prefetch.Line(ref h[i].Im, 2 * block.Length);
                Lanes stiffness = across + Of(down[i]);
                block[i] *= stiffness / (h[i].Power + stiffness);
            }
        }

        public void ApplyFilter(Span<ComplexLanes> block, int start)
        {
            Span<ComplexLanes> h = pass.response.Strip(strip).Slice(start, block.Length);
            ReadOnlySpan<float> down = pass.downward.AsSpan(start, block.Length);
            for (int i = 0; i < block.Length; i++)
            {
                block[i] = block[i].TimesConjugate(h[i]) * (Lanes.One / (h[i].Power + across + Of(down[i])));
            }
        }
    }
}
