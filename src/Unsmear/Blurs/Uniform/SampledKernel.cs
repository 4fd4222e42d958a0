using static Unsmear.Numerics.Lane;

namespace Unsmear.Blurs;

/// <summary>
/// Kernels as the papers make them: of equal samples, with no negative weight and no wider than the blur.
/// </summary>
internal static class SampledKernel
{
    /// <summary>A pixel's share of a box of this length, at this distance from its centre.</summary>
    public static Lanes Box(Lanes length, float distance) =>
        Clamp(MulAdd(Max(length, 1), Lane.Of(0.5f), Lane.Of(0.5f - Math.Abs(distance))), 0, 1) / Max(length, 1);

    /// <summary>How many pixels either side of its centre a box of this length touches.</summary>
    public static int BoxReach(double length) => Math.Max(0, (int)Math.Ceiling((length / 2) - 0.5 - 1e-4));

    /// <param name="blur">The blur.</param>
    /// <param name="centred">
    /// Whether the kernel must be centred on a pixel. If not, a length of 20 is 20 equal samples.
    /// </param>
    public static Plane Of(IConvolution blur, bool centred) =>
        blur switch
        {
            PathBlur path => path.Weights,
            LineBlur { Defocus: 0, Smear.Y: 0 } line => Row(line.Length, centred),
            LineBlur { Defocus: 0, Smear.X: 0 } line => Row(line.Length, centred).Transposed(),
            LineBlur { Defocus: 0 } line => Oblique(line.Smear),
            DefocusBlur disc => Disc(disc.Diameter),
            _ => Normalised(KernelShape.Of(blur).Map(weight => Max(weight, 0))),
        };

    public static Plane Normalised(Plane kernel)
    {
        float sum = (float)(kernel.Mean() * kernel.Area);
        return kernel.Map(weight => weight / sum);
    }

    private static Plane Row(double length, bool centred)
    {
        // A measured length is never quite whole, and must not change the result's size for that.
        int samples = centred ? (2 * BoxReach(length)) + 1 : Math.Max(1, (int)Math.Ceiling(length - 0.25));
        Plane row = new Plane(samples, 1).Fill(1);
        row[0, 0] = row[samples - 1, 0] = samples < 3 ? 1 : (float)((length - samples + 2) / 2);
        return Normalised(row);
    }

    private static Plane Oblique(Smear smear)
    {
        (int reachX, int reachY, int steps) = (
            (int)Math.Ceiling(Math.Abs(smear.X) / 2),
            (int)Math.Ceiling(Math.Abs(smear.Y) / 2),
            (8 * (int)smear.Length) + 8
        );
        var kernel = new Plane((2 * reachX) + 2, (2 * reachY) + 2);
        for (int step = 0; step < steps; step++)
        {
            Smear at = (smear * (((step + 0.5) / steps) - 0.5)) + new Smear(reachX, reachY);
            for (int corner = 0; corner < 4; corner++)
            {
                (int x, int y) = ((int)at.X + (corner % 2), (int)at.Y + (corner / 2));
                kernel[x, y] += (float)((1 - Math.Abs(x - at.X)) * (1 - Math.Abs(y - at.Y)));
            }
        }

        return Normalised(kernel.Crop(0, 0, kernel.Width - 1, kernel.Height - 1));
    }

    private static Plane Disc(double diameter)
    {
        int reach = BoxReach(diameter);
        return Normalised(
            new Plane((2 * reach) + 1, (2 * reach) + 1).Draw(
                (x, y) =>
                    Clamp(
                        Lane.Of((float)(diameter + 1) / 2)
                            - Sqrt(Square(x - Lane.Of(reach)) + Square(y - Lane.Of(reach))),
                        0,
                        1
                    )
            )
        );
    }
}
