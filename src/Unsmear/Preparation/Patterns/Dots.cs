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

    // Dots are alike, so the second share of their pixels passes a level that is higher by the first factor. A scene's
    // own specks grow rare more quickly.
    private const float Rung = 1.4f,
        Lasting = 0.6f;

    // A pixel is part of a dot if this share of those around it are spots. A hole is at most the second number wide.
    private const float Touched = 0.04f;
    private const int LongestBridge = 9;

    private static readonly (int X, int Y)[] Ways = [(4, 0), (0, 4), (2, 2), (2, -2)];

    public static Removal? Find(Sheet sheet)
    {
        using Recycling scope = Recycling.Open();
        float least = Math.Max(LeastRise, LeastOverNoise * sheet.Noise);
        (List<Plane> bright, List<Plane> parts, int bare) = ([], [], 0);
        for (int tile = 0; tile < Across * Across; tile++)
        {
            parts.Add(
                sheet.Main.Crop(
                    tile % Across * (sheet.Bounds.Width - Side) / (Across - 1),
                    tile / Across * (sheet.Bounds.Height - Side) / (Across - 1),
                    Side,
                    Side
                )
            );
            bright.Add(Rise(parts[^1]));
            if (IsBare(bright[^1]) && ++bare > BareTiles)
            {
                return null;
            }
        }

        // A busy scene has faint spots of both kinds, so the level is raised until the dark ones are few.
        List<Plane> dark = parts.ConvertAll(part => Rise(part.Map(v => -v)));
        for (; bright.Count(IsBare) <= BareTiles; least *= Rung)
        {
            double count = bright.Sum(Spots);
            if (
                count > BrightPerDark * (dark.Sum(Spots) + 2)
                && bright.Sum(rise => Over(rise, least * Rung)) > Lasting * count
            )
            {
                (double, double) way = Ink.CalmestWay(sheet.Main.Gaussian(1.5));
                Plane holes = scope.Keep(
                    Rise(sheet.Main).Map(rise => OneWhere(Above(rise, Rim * least))).Gaussian(1.2)
                );
                return new Removal(colour => Filled(colour, holes, way))
                {
                    Known = scope.Keep(holes.Map(near => OneWhere(~Above(near, Touched)))),
                };
            }
        }

        return null;

        static double Over(Plane rise, float level) => (1 - rise.ShareBelow(level)) * rise.Area;

        double Spots(Plane rise) => Over(rise, least);

        bool IsBare(Plane rise) => Spots(rise) < 1.5;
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

    // Along a smear the picture changes slowly, so a hole is bridged that way, between the nearest pixels outside it.
    private static Plane Filled(Plane colour, Plane holes, (double X, double Y) way) =>
        Recycling.Only(() =>
        {
            ((Plane after, Plane ahead), (Plane before, Plane behind)) = (Nearest(1), Nearest(-1));
            Plane bridge = after.Map(before, ahead.Map(behind, (a, b) => a / (a + b)), (a, b, share) =>
                MulAdd(b - a, share, a)
            );
            return bridge.Set(bridge, colour, holes, (guess, v, near) => Choose(Above(near, Touched), guess, v));

            (Plane Value, Plane Distance) Nearest(int side)
            {
                (Plane value, Plane distance) = (colour.Clone(), colour.Blank().Fill(1000));
                for (int steps = LongestBridge; steps > 0; steps--)
                {
                    using Recycling scope = Recycling.Open();
                    (double x, double y, Lanes own) = (side * steps * way.X, side * steps * way.Y, Of(steps));
                    Plane near = holes.Shifted(x, y);
                    value.Set(value, colour.Shifted(x, y), near, (was, v, hole) =>
                        Choose(Above(hole, Touched), was, v)
                    );
                    distance.Set(distance, near, (was, hole) => Choose(Above(hole, Touched), was, own));
                }

                return (value, distance);
            }
        });
}
