using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Finds a pattern in a larger picture by normalised correlation, with a weight on each pixel of both, through the
/// Fourier transform (Padfield, 2012).
/// </summary>
internal static class ShiftSearch
{
    // Shading matches anywhere, so what is smoother than this many pixels is taken out.
    private const double Shading = 4;

    // A match must hold this share of the pattern, and is worth less the less it holds.
    private const float LeastOverlap = 0.25f;

    // Of equal matches, as on a belt of like things, the nearer wins: the farthest loses this share.
    private const float Homesickness = 0.2f;

    /// <summary>How far from the middle of the picture the pattern fits best.</summary>
    /// <param name="pattern">The pattern.</param>
    /// <param name="weights">How much each of its pixels counts.</param>
    /// <param name="picture">A picture with an equal margin on opposite sides of the pattern's place.</param>
    /// <param name="inside">1 where the picture is known.</param>
    public static Smear Best(Plane pattern, Plane weights, Plane picture, Plane inside)
    {
        using Recycling scope = Recycling.Open();
        (int width, int height) = (FftSize.AtLeast(picture.Width, 2), FftSize.AtLeast(picture.Height, 2));
        (int reachX, int reachY) = ((picture.Width - pattern.Width) / 2, (picture.Height - pattern.Height) / 2);
        (Plane wanted, Plane found) = (Detail(pattern), Detail(picture));
        float total = (float)(weights.Mean() * weights.Area) + 1e-9f;
        Plane product = Sums(wanted.Map(weights, (v, w) => v * w), found.Map(inside, (v, w) => v * w));
        Plane own = Sums(wanted.Map(weights, (v, w) => v * v * w), inside);
        Plane other = Sums(weights, found.Map(inside, (v, w) => v * v * w));
        Plane nearness = product
            .Blank()
            .Draw(
                (x, y) =>
                    Lanes.One
                    - ((Square((x - Of(reachX)) / reachX) + Square((y - Of(reachY)) / reachY)) * (Homesickness / 2))
            );
        Plane score = product.Map(own, other, (both, a, b) => both / Sqrt(Max(a * b, 0) + Of(total * total * 1e-10f)));
        score.Set(score, Sums(weights, inside), nearness, (match, shared, near) =>
            (match * near * Sqrt(Sqrt(Max(shared / total, 0)))) & Above(shared, LeastOverlap * total)
        );
        (double across, double down) = KernelShape.Peak(score);
        return new Smear(across, down);

        Plane Sums(Plane small, Plane large)
        {
            Spectrum both = Fft.Forward(new Plane(width, height).Paste(large, 0, 0));
            both.Set(both, Fft.Forward(new Plane(width, height).Paste(small, 0, 0)), (a, b) => a.TimesConjugate(b));
            return Fft.Inverse(both).Crop(0, 0, (2 * reachX) + 1, (2 * reachY) + 1);
        }
    }

    /// <summary>The correlation of two pictures' detail, from −1 to 1.</summary>
    public static double Likeness(Plane first, Plane second, Plane weights)
    {
        using Recycling scope = Recycling.Open();
        (Plane a, Plane b) = (Weighted(first), Weighted(second));
        return a.MeanProduct(b) / Math.Sqrt((a.MeanProduct(a) * b.MeanProduct(b)) + 1e-18);

        Plane Weighted(Plane plane) => Detail(plane).Map(weights, (v, weight) => v * Sqrt(weight));
    }

    // Strong edges are held back, so that one lamp or one caption cannot outvote the scene.
    private static Plane Detail(Plane plane)
    {
        Plane detail = plane.Map(plane.Gaussian(Shading), (v, around) => v - around);
        float usual = (float)(2 * detail.Mean(Abs)) + 1e-6f;
        return detail.Set(detail, v => v / Sqrt(Lanes.One + Square(v / usual)));
    }
}
