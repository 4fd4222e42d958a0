using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Measures how fast a profile's light fades, from what trails the picture's edges. In the spectrum a slow fade looks
/// like a scene with lines along the path.
/// </summary>
internal sealed class FadeFit
{
    private const int Side = 384,
        Rounds = 3;

    // The rates that are tried in each round, per pixel.
    private const double Rung = 0.002;
    private const int Rungs = 50;

    private static readonly Strictness Edges = new(0.002) { Evenness = 0 };

    private readonly Plane part;

    /// <param name="tile">A textured part of the picture, in the light in which it was blurred.</param>
    public FadeFit(Plane tile)
    {
        part = tile.Crop(TexturedBoxes.Find(tile, Side, 1)[0]);
        float gain = (float)(SharpEdges.Contrast / Math.Max(1e-3, part.Deviation()));
        part.Set(part, v => v * gain);
    }

    /// <summary>The further rate at which the profile fades, for <see cref="Profile.Faded"/>.</summary>
    public double RateOf(Profile profile)
    {
        using Recycling scope = Recycling.Open();
        int reach = (int)(profile.Light.Length * Profile.Spacing) + 4;
        var edges = new SharpEdges(part, null, reach / 2);
        double rate = 0;
        for (int round = 0; round < Rounds; round++)
        {
            Profile sofar = profile.Faded(rate);
            Plane kernel = sofar.ToBlur().Weights,
                square = new Plane((2 * reach) + 1, (2 * reach) + 1);
            KernelEquations equations = edges.Equations(
                square.Paste(kernel, reach - (kernel.Width / 2), reach - (kernel.Height / 2)),
                Edges
            );
            Smear[] places = sofar.Places;
            double[] cross = Array.ConvertAll(places, place => At(equations.Cross, place)),
                own = Array.ConvertAll(places, place => At(equations.Own, place - places[0]));
            rate +=
                Rung
                * Enumerable
                    .Range(-Rungs, (2 * Rungs) + 1)
                    .MaxBy(i => Explained(sofar.Faded(i * Rung).Light, own, cross));
        }

        return rate;
    }

    // The energy of the picture's gradient that the edges explain through this light, at its best scale.
    private static double Explained(double[] light, double[] own, double[] cross)
    {
        (double shared, double energy) = (0, 1e-20);
        for (int i = 0; i < light.Length; i++)
        {
            shared += light[i] * cross[i];
            for (int j = 0; j < light.Length && light[i] > 0; j++)
            {
                energy += light[i] * light[j] * own[Math.Abs(i - j)];
            }
        }

        return shared * shared / energy;
    }

    private static double At(Plane plane, Smear place)
    {
        (double x, double y) = (place.X + (plane.Width / 2), place.Y + (plane.Height / 2));
        (int left, int top) = ((int)x - 1, (int)y - 1);
        (Lanes across, Lanes down) = (
            Trail.Cubic(Lane.Ramp((float)(left - x))),
            Trail.Cubic(Lane.Ramp((float)(top - y)))
        );
        return Enumerable.Range(0, 16).Sum(i => plane[left + (i % 4), top + (i / 4)] * across[i % 4] * down[i / 4]);
    }
}
