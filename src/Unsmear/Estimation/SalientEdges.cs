using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation;

/// <summary>
/// Predicts the sharp scene's main edges under a trial kernel, by minimising |k∗w − g|² + λ·(the number of edge pixels)
/// with half-quadratic splitting (Xu, Zheng and Jia, 2013). Fine texture would pull a kernel towards no blur; this drops it.
/// </summary>
internal sealed class SalientEdges
{
    // Only edges this many times stronger than the last threshold measure the kernel.
    private const float KeptEdges = 4f;

    private const float Growth = 2.5f, FirmestTie = 3;

    private readonly Box frame;
    private readonly Plane data, unseen, scene, pull, trusted;
    private readonly Spectrum laplacian, matched, scratch, acrossData, downData;

    /// <param name="blurred">The picture.</param>
    /// <param name="usable">1 where the picture is a true blur of the scene, falling to 0 where it is burnt out.</param>
    /// <param name="reach">How far the kernel may reach.</param>
    public SalientEdges(Plane blurred, Plane usable, int reach)
    {
        frame = blurred.Bounds;
        (int width, int height) = (FftSize.AtLeast(frame.Width + (2 * reach) + 2, Count), FftSize.AtLeast(frame.Height + (2 * reach) + 2, 2));
        data = Observation.Bridged(blurred, frame, width, height);
        unseen = data.Blank().Fill(1).Paste(blurred.Blank(), 0, 0);
        (scene, pull, Across, Down) = (data.Clone(), data.Blank(), data.Blank(), data.Blank());
        laplacian = Spectrum.OfGain(width, height, DirectSolver.Laplacian);
        (matched, scratch) = (laplacian.Blank(), laplacian.Blank());

        // An edge near the border has part of its blur outside the frame.
        trusted = data.Blank().Paste(usable, 0, 0);
        trusted.Set(trusted, data.Blank().Draw((x, y) => Inward(x, frame.Width, reach) * Inward(y, frame.Height, reach)), (a, b) => a * b);
        SetEdges(0);
        Plane seen = data.Blank().Paste(blurred.Crop(0, 0, frame.Width - 1, frame.Height - 1).Fill(1), 0, 0);
        (acrossData, downData) = (Fft.Forward(Across.Map(seen, (a, b) => a * b)), Fft.Forward(Down.Map(seen, (a, b) => a * b)));
    }

    public int Width => data.Width;

    public int Height => data.Height;

    private Plane Across { get; }

    private Plane Down { get; }

    /// <summary>The edges' autocorrelation, and their correlation with the picture's gradient: a kernel's normal equations.</summary>
    public (Plane Own, Plane Cross) Correlations(Spectrum response, float weight)
    {
        Predict(response, weight);
        Spectrum across = Fft.Forward(Across.Set(Across, trusted, (a, b) => a * b), matched), down = Fft.Forward(Down.Set(Down, trusted, (a, b) => a * b));
        Plane own = Fft.Inverse(scratch.Set(across, down, (a, b) => new ComplexLanes(a.Power + b.Power, Lanes.Zero)));
        across.Set(acrossData, across, (g, w) => g.TimesConjugate(w));
        down.Set(downData, down, (g, w) => g.TimesConjugate(w));
        return (own, Fft.Inverse(scratch.Set(across, down, (a, b) => a + b)));
    }

    private static Lanes Inward(Lanes position, int length, int reach) => Clamp((Min(position, Of(length - 1) - position) - Of(reach / 2f)) / Math.Max(1, reach / 2f), 0, 1);

    private void Predict(Spectrum response, float weight)
    {
        matched.Set(Fft.Forward(data, matched), response, (g, h) => g.TimesConjugate(h));
        RowFft rows = RowFft.For(Width);
        FftPlan columns = FftPlan.For(Height);
        data.CopyTo(scene);
        float tie = 2 * weight;
        for (; tie < FirmestTie; tie *= Growth)
        {
            SetEdges(weight / tie);
            SetPull();
            rows.Forward(pull, scratch);
            var firmness = Of(tie);
            scratch.EachStrip(strip =>
            {
                Span<ComplexLanes> values = scratch.Strip(strip), g = matched.Strip(strip), h = response.Strip(strip), d = laplacian.Strip(strip);
                columns.Forward(values);
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] = (g[i] + (values[i] * firmness)) * (Lanes.One / MulAdd(d[i].Re, firmness, h[i].Power));
                }

                columns.Inverse(values);
            });
            rows.Inverse(scratch, scene, 1f / Height);
        }

        data.Set(data, Fft.Filter(scene, response, pull, scratch), unseen, (g, guess, share) => MulAdd(guess - g, share, g));
        SetEdges(weight / tie * KeptEdges);
    }

    private void SetEdges(float leastEnergy) => Work.Rows(scene, y =>
    {
        scene.SetNeighbours(y, 0, scene[0, y]);
        Span<Lanes> here = scene.Vectors(y), right = scene.Vectors(y, 1), below = scene.Vectors((y + 1) % Height), across = Across.Vectors(y), down = Down.Vectors(y);
        for (int i = 0; i < here.Length; i++)
        {
            Lanes a = right[i] - here[i], b = below[i] - here[i], edge = Above(MulAdd(a, a, b * b), leastEnergy);
            (across[i], down[i]) = (a & edge, b & edge);
        }

        Across.SetNeighbours(y, Across[Width - 1, y], 0);
    });

    private void SetPull() => Work.Rows(pull, y =>
    {
        Span<Lanes> to = pull.Vectors(y), left = Across.Vectors(y, -1), right = Across.Vectors(y), above = Down.Vectors((y + Height - 1) % Height), below = Down.Vectors(y);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = left[i] - right[i] + above[i] - below[i];
        }
    });
}
