using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>Restores one tile whose blur is a convolution.</summary>
internal static class UniformSolver
{
    // Passes over the two bands of the margin; two more would add 0.06 dB.
    private const int Sweeps = 2;

    // Beyond the blur's own reach, the margin needs a little room to lead from one border to the opposite one.
    private const int SpareMargin = 10;

    public static (int Width, int Height) Canvas(Box frame, IConvolution blur) =>
        (FftSize.AtLeast(frame.Width + (int)(2 * blur.Reach.X) + SpareMargin, Lane.Count), FftSize.AtLeast(frame.Height + (int)(2 * blur.Reach.Y) + SpareMargin, 2));

    public static Plane[] Solve(Survey tile, IConvolution blur, Conditions conditions, Quality quality, CancellationToken cancellation)
    {
        Box frame = tile.Bounds;
        (int width, int height) = Canvas(frame, blur);
        var lamps = LampLayer.Find(tile, ((Blur)blur).Typical, conditions.LinearLight);
        var observation = new Observation(lamps?.Rest ?? tile, frame, width, height, conditions.LinearLight);
        Spectrum response = blur.Response(width, height);
        var direct = new DirectSolver(response, frame.Width, frame.Height, conditions.QuadraticWeight);
        Plane[] scene = [.. observation.Data.Select(data => direct.Solve(data, Sweeps))];
        if (quality != Quality.Fast)
        {
            Refinement.Apply(observation, new SpectralStep(observation, response, scene), scene, conditions, quality, cancellation);
        }

        lamps?.AddTo(scene, observation, new ConvolutionOperator(response));
        return observation.Framed(scene);
    }
}
