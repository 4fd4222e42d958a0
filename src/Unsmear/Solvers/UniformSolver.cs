using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>Restores one tile whose blur is a convolution.</summary>
internal static class UniformSolver
{
    // Passes over the two bands of the margin; two more would add 0.06 dB. In a large frame the margin counts for less.
    private const int Sweeps = 2, LargeFrameSweeps = 1, LargeFrame = 1_500_000;

    // Beyond the blur's own reach, the margin needs a little room to lead from one border to the opposite one.
    private const int SpareMargin = 10;

    private static readonly RecentlyUsed<DirectSolver> DirectSolvers = new(4);
    private static readonly RecentlyUsed<RowSolver> RowSolvers = new(16);

    public static Box Canvas(Box frame, IConvolution blur) =>
        new(0, 0, FftSize.AtLeast(frame.Width + (int)(2 * blur.Reach.X) + SpareMargin, Lane.Count), FftSize.AtLeast(frame.Height + (int)(2 * blur.Reach.Y) + SpareMargin, 2));

    public static Plane[] Solve(Survey tile, IConvolution blur, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        if (quality == Quality.Fast || conditions.Caution == 0)
        {
            return Exact(tile, blur, conditions, quality, cancellation);
        }

        Plane[] exact = Recycling.Only(() => Exact(tile, blur, conditions, quality, cancellation));
        Plane[] cautious = Recycling.Only(() => new MultiplicativeSolver(tile, blur, conditions.LinearLight).Solve(conditions.Strength, cancellation));
        return CalmerBlend.Of(exact, cautious, conditions.Caution, tile);
    }

    // Takes the blur at its word.
    private static Plane[] Exact(Survey tile, IConvolution blur, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        (Box frame, Box canvas) = (tile.Bounds, Canvas(tile.Bounds, blur));
        var lamps = LampLayer.Find(tile, ((Blur)blur).Typical, conditions.LinearLight);
        bool isFinal = quality == Quality.Fast && lamps is null;
        if (isFinal && (RowSolver.Suits(blur) || RowSolver.Suits(blur.Transposed)))
        {
            return [.. tile.Colours.Select(colour => Recycling.Only(() => AlongAxis(colour, (LineBlur)blur, conditions, tile.IsExpendable)))];
        }

        var observation = new Observation(lamps?.Rest ?? tile, frame, canvas.Width, canvas.Height, conditions.LinearLight);
        Plane[] scene = Recycling.Only(() =>
        {
            double alpha = SharedWeight(conditions);
            DirectSolver direct = quality == Quality.Fast ? DirectSolvers.Get(new Shared(blur, frame, alpha), () => new(blur, frame, canvas, alpha)) : new(blur, frame, canvas, conditions.QuadraticWeight);
            return [.. observation.Data.Select((data, channel) => direct.Solve(
                data, frame.Area > LargeFrame ? LargeFrameSweeps : Sweeps, !isFinal ? Plane.Unset(canvas.Width, canvas.Height) : tile.IsExpendable ? tile.Colours[channel] : Plane.Unset(frame.Width, frame.Height)))];
        });
        if (!isFinal)
        {
            Spectrum response = blur.Response(canvas.Width, canvas.Height);
            if (quality != Quality.Fast)
            {
                QualitySteps.Apply(observation, new SpectralStep(observation, response, scene), scene, conditions with { Smear = ((Blur)blur).Typical }, quality, cancellation);
            }

            lamps?.AddTo(scene, observation, new ConvolutionOperator(response));
        }

        return observation.Framed(scene);
    }

    // Rounded to half an octave, so that frames share a solver. That costs under 0.02 dB.
    private static double SharedWeight(Conditions conditions) => Math.Pow(2, Math.Round(2 * Math.Log2(conditions.QuadraticWeight)) / 2);

    private static Plane AlongAxis(Plane colour, LineBlur line, Conditions conditions, bool expendable)
    {
        bool turned = !RowSolver.Suits(line);
        Plane rows = conditions.LinearLight ? colour.Map(Srgb.ToLight) : colour;
        rows = turned ? rows.Transposed() : rows;
        (int width, double alpha) = (rows.Width, SharedWeight(conditions));
        RowSolver solver = RowSolvers.Get(new Shared(line, rows.Bounds, alpha), () => new(line.Length, width, Canvas(rows.Bounds, new LineBlur(line.Length, 0)).Width, alpha));
        Plane scene = solver.Solve(rows, expendable || rows != colour ? rows : Plane.Unset(width, rows.Height));
        scene = turned ? scene.Transposed() : scene;
        return conditions.LinearLight ? scene.Set(scene, Srgb.ToStored) : scene;
    }

    private sealed record Shared(IConvolution Blur, Box Frame, double Alpha);
}
