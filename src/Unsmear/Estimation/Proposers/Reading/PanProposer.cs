using Unsmear.Estimation.Maps;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers a straight smear of the whole picture again as a pan's background, if something before it is sharp.</summary>
internal static class PanProposer
{
    // A subject is this share of the cells or more, each with this chance of being still.
    private const double LeastShare = 0.006;
    private const float LeastStill = 0.6f;

    // A glance reads at most this many pixels, as long as the smear stays this long.
    private const double GlanceArea = 150_000, ShortestSmear = 6;

    /// <summary>Whether a quick look at the reduced picture shows a subject.</summary>
    public static bool MayHaveSubject(Plane grey, LineBlur line)
    {
        using Recycling scope = Recycling.Open();
        double most = Math.Min(line.Length / ShortestSmear, Math.Min(grey.Width, grey.Height) / 32.0);
        int factor = (int)Math.Max(1, Math.Min(Math.Ceiling(Math.Sqrt(grey.Area / GlanceArea)), most));
        Plane reduced = grey.Pooled(factor);

        // A camera that follows something keeps it near the middle.
        Box middle = reduced.Bounds.Grown(-Math.Max(0, reduced.Width - 720) / 2, -Math.Max(0, reduced.Height - 480) / 2);
        return HasSubject(new SmearMap(reduced.Crop(middle), middle, 1, null));
    }

    /// <summary>The background; null if the map shows no subject.</summary>
    public static Lead? In(SmearMap map, LineBlur line, Box whole) =>
        HasSubject(map) ? new Lead(whole, map.InPixels(Sharp(map), whole).Map(sharp => Clamp(Lanes.One - sharp, 0, 1)), line.Smear) : null;

    private static bool HasSubject(SmearMap map) => Islands.Of(Sharp(map)).Any(island => island.Pixels.Count > Math.Max(8, LeastShare * map.Still.Area));

    private static Plane Sharp(SmearMap map) => map.Still.Map(map.Detail, (still, detail) => OneWhere(Above(still * detail, LeastStill)));
}
