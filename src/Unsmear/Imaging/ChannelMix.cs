using static Unsmear.Numerics.Lane;

namespace Unsmear.Imaging;

/// <summary>
/// The blend of a picture's channels in which ink differs most from paper. The luma will not do: red on green can have
/// none, and on an overexposed blue plate only the red channel is left.
/// </summary>
internal sealed class ChannelMix
{
    // JPEG scatters a burnt-out patch over a few levels below white.
    private const float BurntLevel = 0.975f;

    // Many cameras roll off well below white. A channel's weight falls by e for each quarter of it above this level.
    private const float ShoulderLevel = 0.85f;
    private const double ShoulderCost = 4;

    // Sensors and JPEG keep green best.
    private static readonly double[] Reliability = [0.35, 0.45, 0.2];

    private readonly float[] weights = [1];

    /// <param name="stored">The colours as stored, with white at 1.</param>
    public ChannelMix(Plane[] stored)
    {
        if (stored.Length == 1)
        {
            return;
        }

        using Recycling scope = Recycling.Open();

        // The middle counts most, or a plate's edge against the car would decide.
        Plane taper = Taper(stored[0]);
        Plane[] details = Array.ConvertAll(stored, colour =>
            colour.Gaussian(1).Map(colour.BoxMean(4), taper, (v, around, by) => (v - around) * by)
        );
        double[] trust =
        [
            .. stored.Select(
                (colour, i) => Reliability[i] * Math.Exp(-ShoulderCost * (1 - colour.ShareBelow(ShoulderLevel)))
            ),
        ];
        double[][] covariance = Array.ConvertAll(details, a => Array.ConvertAll(details, b => a.MeanProduct(b)));

        // Power iteration, from the channel with the most to show.
        int strongest = Enumerable.Range(0, stored.Length).MaxBy(i => trust[i] * covariance[i][i]);
        double[] shares = [.. trust.Select((_, i) => i == strongest ? 1.0 : 0)];
        for (int round = 0; round < 4 && covariance[strongest][strongest] > 1e-12; round++)
        {
            double[] next = [.. covariance.Select((row, i) => trust[i] * row.Zip(shares, (a, b) => a * b).Sum())];
            double size = Math.CopySign(next.Sum(Math.Abs), next.Sum());
            shares = Array.ConvertAll(next, share => share / size);
        }

        weights = Array.ConvertAll(shares, share => (float)share);
    }

    /// <summary>A plane without its noise and its shading.</summary>
    public static Plane Detail(Plane plane) => plane.Gaussian(1).Map(plane.BoxMean(12), (v, around) => v - around);

    /// <summary>A Hann window of a plane's size.</summary>
    public static Plane Taper(Plane plane) =>
        plane.Blank().Draw((x, y) => Square(LaneMath.SinPi(x / plane.Width) * LaneMath.SinPi(y / plane.Height)));

    public Plane Of(Plane[] colours) => Weighted(colours, weights);

    /// <summary>The share of the blend that is burnt out, at each pixel.</summary>
    public Plane Burnt(Plane[] stored) =>
        Weighted(
            Array.ConvertAll(stored, colour => colour.Map(v => OneWhere(Above(v, BurntLevel)))),
            Array.ConvertAll(weights, Math.Abs)
        );

    private static Plane Weighted(Plane[] planes, float[] by) =>
        planes is [Plane red, Plane green, Plane blue]
            ? red.Map(green, blue, (r, g, b) => (r * by[0]) + (g * by[1]) + (b * by[2]))
            : planes[0];
}
