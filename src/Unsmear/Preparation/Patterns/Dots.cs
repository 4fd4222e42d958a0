using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>
/// A projector's dots: small bright spots all over the picture. Sharp texture has dark spots too, a smear leaves none,
/// and a hot pixel does not light its neighbours.
/// </summary>
internal static class Dots
{
    private const int Side = 72,
        Across = 3;

    // A dot rises this far over what is around it, and this many times the noise. Its rim has the last share of that.
    private const float LeastRise = 0.025f,
        LeastOverNoise = 3,
        Rim = 0.6f;

    // All tiles but the first number have spots, and there are the second times as many bright ones as dark ones.
    private const int BareTiles = 2,
        BrightPerDark = 6;

    private const int FillingRounds = 24;

    private static readonly (int X, int Y)[] Ways = [(4, 0), (0, 4), (2, 2), (2, -2)];

    public static Removal? Find(Sheet sheet)
    {
        float least = Math.Max(LeastRise, LeastOverNoise * sheet.Noise);
        (double bright, double dark, int bare) = (0, 0, 0);
        for (int tile = 0; tile < Across * Across && bare <= BareTiles; tile++)
        {
            using Recycling scope = Recycling.Open();
            Plane part = sheet.Main.Crop(
                tile % Across * (sheet.Bounds.Width - Side) / (Across - 1),
                tile / Across * (sheet.Bounds.Height - Side) / (Across - 1),
                Side,
                Side
            );
            double own = Spots(part);
            (bright, dark, bare) =
                own < 1.5 ? (bright, dark, bare + 1) : (bright + own, dark + Spots(part.Map(v => -v)), bare);
        }

        if (bare > BareTiles || bright < BrightPerDark * (dark + 2))
        {
            return null;
        }

        Plane holes = Rise(sheet.Main).Map(rise => OneWhere(Above(rise, Rim * least))).Gaussian(1.2);
        return new Removal(colour => Filled(colour, holes));

        double Spots(Plane part) => (1 - Rise(part).ShareBelow(least)) * part.Area;
    }

    // How far a pixel and its neighbours stand over the ring around them, in the direction in which that is least.
    private static Plane Rise(Plane plane) =>
        Recycling.Only(() =>
        {
            Plane ring = plane.Blank().Fill(float.MinValue);
            Array.ForEach(Ways, way => ring.Set(ring, Both(way), Max));
            return ring.Set(ring, plane, Both((1, 0)).Map(Both((0, 1)), Min), (around, v, near) =>
                Min(v, near) - around
            );

            Plane Both((int X, int Y) way) =>
                plane
                    .Window(way.X, way.Y, plane.Width, plane.Height)
                    .Map(plane.Window(-way.X, -way.Y, plane.Width, plane.Height), (a, b) => (a + b) * 0.5f);
        });

    // Twice the smoothed picture, less that smoothed again, carries slopes and bends across a hole.
    private static Plane Filled(Plane colour, Plane holes)
    {
        Plane plain = colour.Clone();
        for (int round = 0; round < FillingRounds; round++)
        {
            using Recycling scope = Recycling.Open();
            Plane soft = plain.Gaussian(round < FillingRounds / 3 ? 3 : 1.8);
            soft.Set(soft, soft.Gaussian(1.8), (once, twice) => once + once - twice);
            plain.Set(colour, soft, holes, (v, guess, near) => Choose(Above(near, 0.02f), guess, v));
        }

        return plain;
    }
}
