using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers a straight smear of the whole picture again as a pan's background, if something before it is sharp.
/// </summary>
internal static class PanProposer
{
    // A subject is this share of the cells or more, each with this chance of being still.
    private const double LeastShare = 0.006;
    private const float LeastStill = 0.6f;

    // Along a smear, the slope times the length cannot pass white, but in lamps, and in the shadows that a camera's
    // curve steepens.
    private const float Steepest = 1.1f,
        Shadow = 0.3f,
        Lamp = 0.85f;
    private const int FewestSteep = 40;

    /// <summary>Whether the picture has edges that this smear could not have left.</summary>
    public static bool MayHaveSubject(Plane grey, LineBlur line)
    {
        const int Band = 96,
            Room = 6;
        (Smear way, float limit) = (
            Smear.Of(1, line.Angle),
            (float)(Steepest / Math.Max(line.Length, 1)) + Grain.Noise(grey)
        );
        return Work.Select((grey.Height + Band - 1) / Band, band =>
                {
                    // Smoothed so, the slope of noise seldom passes the noise's own deviation.
                    using Recycling scope = Recycling.Open();
                    Box own = new Box(0, band * Band, grey.Width, Band).Within(grey.Bounds),
                        seen = own.Grown(0, Room).Within(grey.Bounds);
                    Plane calm = grey.Crop(seen).Gaussian(1),
                        next = calm.Shifted(way.X, way.Y);
                    next.Set(next, calm, (there, here) =>
                        OneWhere(Above(Abs(there - here), limit) & Above(here, Shadow) & Below(here, Lamp))
                    );
                    return next.Crop(own.Moved(0, -seen.Y)).Mean() * own.Area;
                })
                .Sum() > FewestSteep;
    }

    /// <summary>The background; null if the map shows no subject.</summary>
    public static RegionProposal? In(SmearMap map, LineBlur line, Box whole) =>
        HasSubject(map)
            ? new RegionProposal(
                whole,
                map.InPixels(Sharp(map), whole).Map(sharp => Clamp(Lanes.One - sharp, 0, 1)),
                line.Smear
            )
            : null;

    private static bool HasSubject(SmearMap map) =>
        Islands.Of(Sharp(map)).Any(island => island.Pixels.Count > Math.Max(8, LeastShare * map.Still.Area));

    private static Plane Sharp(SmearMap map) =>
        map.Still.Map(map.Detail, (still, detail) => OneWhere(Above(still * detail, LeastStill)));
}
