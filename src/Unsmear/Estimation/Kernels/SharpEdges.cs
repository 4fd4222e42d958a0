using Unsmear.Blurs;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Kernels;

/// <summary>
/// Predicts the sharp scene's main edges under a trial kernel, by minimising |k∗w − g|² + price·(the number of edge
/// pixels) with half-quadratic splitting (Xu, Zheng and Jia, 2013). Fine texture would pull a kernel towards no blur;
/// this drops it.
/// </summary>
internal sealed class SharpEdges
{
    /// <summary>The deviation that a picture is scaled to, for which the prices are stated.</summary>
    public const double Contrast = 0.2;

    // Slower growth and firmer ties found no better kernels, on simulated shake or on real.
    private const float Growth = 3,
        FirmestTie = 3;

    // Only edges with this many times the last threshold's energy measure the kernel.
    private const float KeptEdges = 4;

    // The equations weigh each frequency by this power of the Laplacian, so that shading does not drown thin trails.
    private const float Whitening = 0.3f;

    private readonly Plane data,
        unseen,
        scene,
        pull,
        across,
        down,
        trusted;
    private readonly Spectrum laplacian,
        matched,
        scratch,
        whitening;
    private bool hasWhitening;

    /// <param name="blurred">The picture, at about <see cref="Contrast"/>.</param>
    /// <param name="usable">
    /// 1 where the picture is a true blur of the scene, falling to 0 where it is burnt out.
    /// </param>
    /// <param name="reach">How far the kernel may reach.</param>
    public SharpEdges(Plane blurred, Plane? usable, int reach)
    {
        Box frame = blurred.Bounds;
        int margin = (2 * reach) + 4;
        data = Observation.Bridged(
            blurred,
            frame,
            FftSize.AtLeast(frame.Width + margin, Count),
            FftSize.AtLeast(frame.Height + margin, 2)
        );
        unseen = data.Blank().Fill(1).Paste(blurred.Blank(), 0, 0);
        (scene, pull, across, down) = (
            Plane.Unset(Width, Height),
            data.Blank(),
            Plane.Unset(Width, Height),
            Plane.Unset(Width, Height)
        );
        laplacian = Spectrum.OfGain(Width, Height, DirectSolver.Laplacian);
        (matched, scratch, whitening) = (laplacian.Unset(), laplacian.Unset(), laplacian.Unset());

        // An edge near the border has part of its blur outside the frame.
        trusted = data.Blank().Draw((x, y) => Inward(x, frame.Width, reach) * Inward(y, frame.Height, reach));
        if (usable is not null)
        {
            trusted.Set(trusted, pull.Paste(usable, 0, 0), (a, b) => a * b);
        }
    }

    public int Width => data.Width;

    public int Height => data.Height;

    /// <summary>
    /// Each place's two costs under a blur: the square of what the edges fail to explain, and whether it is an edge.
    /// </summary>
    public (Plane Misfit, Plane Edges) Costs(Spectrum response, float price)
    {
        Plane blurred = Predict(response, price);
        return (
            data.Map(blurred, (g, guess) => Square(g - guess)),
            across.Map(down, (a, b) => OneWhere(Above(Abs(a) + Abs(b), 0)))
        );
    }

    /// <summary>
    /// The normal equations of the kernel that blurs the edges, as this kernel predicts them, into the picture.
    /// </summary>
    public KernelEquations Equations(Plane kernel, Strictness strictness)
    {
        if (!hasWhitening)
        {
            whitening.Set(laplacian, (d, _, _) =>
                new ComplexLanes(LaneMath.Pow(d.Re + Of(0.02f), Whitening), Lanes.Zero)
            );
            hasWhitening = true;
        }

        Predict(KernelShape.Response(kernel, Width, Height), (float)strictness.Price);
        Plane weight = Weight(strictness.Evenness, kernel.Width),
            root = weight.Map(Sqrt);
        Fft.Forward(pull.Set(across, root, (a, b) => a * b), matched);
        Fft.Forward(pull.Set(down, root, (a, b) => a * b), scratch);
        matched.Set(matched, scratch, (a, b) => new ComplexLanes(a.Power + b.Power, Lanes.Zero));
        int reach = kernel.Width / 2;
        Plane own = Correlation(matched, 2 * reach);
        across.Set(across, weight, (a, b) => a * b);
        down.Set(down, weight, (a, b) => a * b);
        SetPull();
        matched.Set(Fft.Forward(data, matched), Fft.Forward(pull, scratch), (g, edges) => g.TimesConjugate(edges));
        return new KernelEquations(own, Correlation(matched, reach));
    }

    private static Lanes Inward(Lanes position, int length, int reach) =>
        Clamp((Min(position, Of(length - 1) - position) - Of(reach / 4f)) / Math.Max(1, reach / 2f), 0, 1);

    // How far each place's edges count.
    private Plane Weight(float evenness, int side)
    {
        const int Cell = 4;
        if (evenness == 0)
        {
            return trusted;
        }

        Plane energy = pull.Set(across, down, (a, b) => MulAdd(a, a, b * b))
            .Pooled(Cell)
            .Gaussian(Math.Max(1, side / (2.0 * Cell)));
        float mean = (float)energy.Mean() + 1e-12f;
        Plane weight = energy.Map(v => LaneMath.Pow(Lanes.One + (v / mean), -2 * evenness)).Scaled(Cell, Width, Height);
        return weight.Set(weight, trusted, (a, b) => a * b);
    }

    private Plane Correlation(Spectrum product, int reach) =>
        KernelShape.Unwrapped(
            Fft.Inverse(product.Set(product, whitening, (a, weight) => a * weight.Re), pull),
            reach,
            reach
        );

    // Leaves the edges in their planes, and returns the prediction blurred again, which also fills the margin.
    private Plane Predict(Spectrum response, float price)
    {
        matched.Set(Fft.Forward(data, matched), response, (g, h) => g.TimesConjugate(h));
        RowFft rows = RowFft.For(Width);
        data.CopyTo(scene);
        float tie = 2 * price;
        for (; tie < FirmestTie; tie *= Growth)
        {
            SetEdges(price / tie);
            SetPull();
            rows.Forward(pull, scratch);
            scratch.EachStrip(strip => SolveStrip(strip, response, Of(tie)));
            rows.Inverse(scratch, scene, 1f / Height);
        }

        SetEdges(price / tie * KeptEdges);
        Fft.Filter(scene, response, pull, scratch);
        data.Set(data, pull, unseen, (g, guess, share) => MulAdd(guess - g, share, g));
        return pull;
    }

    private void SolveStrip(int strip, Spectrum response, Lanes tie)
    {
        Span<ComplexLanes> values = scratch.Strip(strip),
            g = matched.Strip(strip),
            h = response.Strip(strip),
            d = laplacian.Strip(strip);
        FftPlan columns = FftPlan.For(Height);
        columns.Forward(values);
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = g[i].Plus(values[i], tie) * (Lanes.One / MulAdd(d[i].Re, tie, h[i].Power));
        }

        columns.Inverse(values);
    }

    private void SetEdges(float leastEnergy) => Work.Rows(scene, y =>
        {
            scene.SetNeighbours(y, 0, scene[0, y]);
            Span<Lanes> here = scene.Vectors(y),
                right = scene.Vectors(y, 1),
                below = scene.Vectors((y + 1) % Height);
            Span<Lanes> sideways = across.Vectors(y),
                downwards = down.Vectors(y);
            for (int i = 0; i < here.Length; i++)
            {
                Lanes a = right[i] - here[i],
                    b = below[i] - here[i],
                    edge = Above(MulAdd(a, a, b * b), leastEnergy);
                (sideways[i], downwards[i]) = (a & edge, b & edge);
            }
        });

    private void SetPull() => Work.Rows(pull, y =>
        {
            across.SetNeighbours(y, across[Width - 1, y], 0);
            Span<Lanes> to = pull.Vectors(y),
                left = across.Vectors(y, -1),
                right = across.Vectors(y);
            Span<Lanes> above = down.Vectors((y + Height - 1) % Height),
                below = down.Vectors(y);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = left[i] - right[i] + above[i] - below[i];
            }
        });
}
