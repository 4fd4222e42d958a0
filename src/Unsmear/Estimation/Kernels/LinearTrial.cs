using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Kernels;

/// <summary>A quick restoration by one filter, which hides none of a wrong blur's ghosts and ripples.</summary>
internal sealed class LinearTrial
{
    // Lighter regularisation than this would judge the noise.
    private const double LeastAlpha = 0.005,
        MostAlpha = 0.1;

    private readonly Plane part;

    /// <param name="part">A textured part of the picture.</param>
    /// <param name="blur">The blur to try.</param>
    public LinearTrial(Plane part, IConvolution blur)
    {
        this.part = part;
        Box canvas = UniformSolver.Canvas(part.Bounds, blur);
        double alpha = Math.Clamp(Math.Pow(Grain.Noise(part) / Statistics.UsualDetail, 2), LeastAlpha, MostAlpha);
        Scene = Recycling.Only(() =>
            new DirectSolver(blur, part.Bounds, canvas, alpha).Solve(
                Observation.Bridged(part, part.Bounds, canvas.Width, canvas.Height),
                1,
                part.Blank()
            )
        );
    }

    public Plane Scene { get; }

    /// <summary>
    /// How far the values pass what the picture could hold, against the picture's own spread. Blurring draws the
    /// extremes in, so a true scene may pass the picture's range, but not by much more than a third.
    /// </summary>
    public double Overshoot
    {
        get
        {
            (float least, float greatest) = part.Range();
            float room = 0.35f * (greatest - least),
                low = Math.Max(least - room, Math.Min(0, least)),
                high = greatest + room;
            return Math.Sqrt(Scene.Mean(v => Square(v - Clamp(v, low, high)))) / part.Deviation();
        }
    }
}
