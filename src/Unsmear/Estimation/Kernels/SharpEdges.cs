using System.Runtime.CompilerServices;
using Unsmear.Blurs;
using Unsmear.Fidelity;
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
    internal const float Growth = 3,
        FirmestTie = 3;

    // Only edges with this many times the last threshold's energy measure the kernel.
    internal const float KeptEdges = 4;

    // The equations weigh each frequency by this power of the Laplacian, so that shading does not drown thin trails.
    internal const float Whitening = 0.3f;

    private readonly Plane data,
        unseen,
        scene,
        pull,
        across,
        down,
        trusted;
    private readonly Spectrum matched,
        scratch;
    private readonly RowFft rows;
    private readonly float[] downward;
    private readonly Lazy<Spectrum> whitening;

    // Whether the matched spectrum is still that of the data alone.
    private bool isDataTransformed;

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
        (matched, scratch, rows) = (Spectrum.Unset(Width, Height), Spectrum.Unset(Width, Height), RowFft.For(Width));
        downward = Laplacian.Down(Height);

        // Its room is taken now, since it must outlive the scope of a round.
        Spectrum room = matched.Unset();
        whitening = new(() =>
            room.SetWithLaplacian(room, (_, laplacian) =>
                new ComplexLanes(LaneMath.Pow(laplacian + Of(0.02f), Whitening), Lanes.Zero)
            )
        );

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
        Spectrum white = whitening.Value;
        Predict(KernelShape.Response(kernel, Width, Height), (float)strictness.Price);
        Plane weight = Weight(strictness.Evenness, kernel.Width);
        (FftPlan columns, int reach) = (FftPlan.For(Height), kernel.Width / 2);
        rows.ForwardRows(matched, (y, row) => SetWeighted(across, weight, y, row));
        rows.ForwardRows(scratch, (y, row) => SetWeighted(down, weight, y, row));
        Plane own = Correlation(2 * reach, strip =>
        {
            Span<ComplexLanes> a = matched.Strip(strip),
                b = scratch.Strip(strip),
                gains = white.Strip(strip);
            columns.Forward(a);
            for (int i = 0; i < b.Length; i++)
            {
                b[i] = new ComplexLanes((a[i].Power + b[i].Power) * gains[i].Re, Lanes.Zero);
            }
        });

        rows.ForwardRows(scratch, (y, row) => SetWeightedPull(weight, y, row));
        Fft.Forward(data, matched);
        isDataTransformed = true;
        Plane cross = Correlation(reach, strip =>
        {
            Span<ComplexLanes> g = matched.Strip(strip),
                edges = scratch.Strip(strip),
                gains = white.Strip(strip);
            for (int i = 0; i < edges.Length; i++)
            {
                edges[i] = g[i].TimesConjugate(edges[i]) * gains[i].Re;
            }
        });
        return new KernelEquations(own, cross);
    }

    private static void SetWeighted(Plane edges, Plane weight, int y, Span<Lanes> to)
    {
        Span<Lanes> values = edges.Vectors(y),
            weights = weight.Vectors(y);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = values[i] * Sqrt(weights[i]);
        }
    }

    [MethodImpl(Inline)]
    private static Lanes IsEdge(Lanes a, Lanes b, float leastEnergy) => Above(MulAdd(a, a, b * b), leastEnergy);

    internal static Lanes Inward(Lanes position, int length, int reach) =>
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

    // The product is formed in each strip of the scratch spectrum.
    private Plane Correlation(int reach, Action<int> product)
    {
        Fft.FilterColumns(scratch, product);
        rows.Inverse(scratch, pull, 1f / Height, only: EndRows.Within(reach));
        return KernelShape.Unwrapped(pull, reach, reach);
    }

    // Leaves the edges in their planes, and returns the prediction blurred again, which also fills the margin.
    private Plane Predict(Spectrum response, float price)
    {
        Match(response);
        data.CopyTo(scene);
        float rho = 2 * price;
        for (; rho < FirmestTie; rho *= Growth)
        {
            WrapRows();
            rows.ForwardRows(scratch, (y, row) => SetPull(price / rho, y, row));
            Fft.FilterColumns(scratch, strip => SolveStrip(strip, response, rho));
            rows.Inverse(scratch, scene, 1f / Height);
        }

        WrapRows();
        SetEdges(price / rho * KeptEdges);
        Fft.Filter(scene, response, pull, scratch);
        data.Set(data, pull, unseen, (g, guess, share) => MulAdd(guess - g, share, g));
        return pull;
    }

    private void Match(Spectrum response)
    {
        (isDataTransformed ? matched : Fft.Forward(data, matched)).EachStrip(strip =>
        {
            Span<ComplexLanes> g = matched.Strip(strip),
                h = response.Strip(strip);
            for (int i = 0; i < g.Length; i++)
            {
                g[i] = g[i].TimesConjugate(h[i]);
            }
        });
        isDataTransformed = false;
    }

    private void WrapRows()
    {
        for (int y = 0; y < Height; y++)
        {
            scene.SetNeighbours(y, scene[Width - 1, y], scene[0, y]);
        }
    }

    private void SolveStrip(int strip, Spectrum response, float rho)
    {
        Span<ComplexLanes> values = scratch.Strip(strip),
            g = matched.Strip(strip),
            h = response.Strip(strip);
        Lanes sideways = Laplacian.Across(response.FrequenciesOf(strip));
        for (int i = 0; i < values.Length; i++)
        {
            values[i] =
                g[i].Plus(values[i], Of(rho)) * (Lanes.One / MulAdd(sideways + Of(downward[i]), Of(rho), h[i].Power));
        }
    }

    private void SetEdges(float leastEnergy) => Work.Rows(scene, y =>
        {
            Span<Lanes> here = scene.Vectors(y),
                right = scene.Vectors(y, 1),
                below = scene.Vectors((y + 1) % Height);
            Span<Lanes> sideways = across.Vectors(y),
                downwards = down.Vectors(y);
            for (int i = 0; i < here.Length; i++)
            {
                Lanes a = right[i] - here[i],
                    b = below[i] - here[i],
                    edge = IsEdge(a, b, leastEnergy);
                (sideways[i], downwards[i]) = (a & edge, b & edge);
            }
        });

    // Minus the divergence of the scene's edges. Each is found three times, which spares two planes of traffic.
    private void SetPull(float leastEnergy, int y, Span<Lanes> to)
    {
        (int up, int next) = ((y + Height - 1) % Height, (y + 1) % Height);
        Span<Lanes> here = scene.Vectors(y),
            left = scene.Vectors(y, -1),
            right = scene.Vectors(y, 1);
        Span<Lanes> above = scene.Vectors(up),
            aboveRight = scene.Vectors(up, 1),
            below = scene.Vectors(next),
            belowLeft = scene.Vectors(next, -1);
        for (int i = 0; i < to.Length; i++)
        {
            Lanes step = here[i] - left[i],
                sum = step & IsEdge(step, belowLeft[i] - left[i], leastEnergy);
            step = here[i] - above[i];
            sum += step & IsEdge(aboveRight[i] - above[i], step, leastEnergy);
            Lanes a = right[i] - here[i],
                b = below[i] - here[i];
            to[i] = sum - ((a + b) & IsEdge(a, b, leastEnergy));
        }
    }

    // The same of the edges in their planes, each with its weight.
    private void SetWeightedPull(Plane weight, int y, Span<Lanes> to)
    {
        int up = (y + Height - 1) % Height;
        across.SetNeighbours(y, across[Width - 1, y], 0);
        weight.SetNeighbours(y, weight[Width - 1, y], 0);
        Span<Lanes> left = across.Vectors(y, -1),
            right = across.Vectors(y),
            above = down.Vectors(up),
            below = down.Vectors(y);
        Span<Lanes> own = weight.Vectors(y),
            leftWeight = weight.Vectors(y, -1),
            aboveWeight = weight.Vectors(up);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = MulAdd(left[i], leftWeight[i], (above[i] * aboveWeight[i]) - ((right[i] + below[i]) * own[i]));
        }
    }
}
