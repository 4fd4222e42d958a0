using Unsmear.Blurs;
using Unsmear.Ranking;

namespace Unsmear.Fusion;

/// <summary>How one frame shows a thing that is followed, or the whole view.</summary>
/// <param name="Box">Where it lies in the frame.</param>
/// <param name="Extent">The size of its blur there, in pixels.</param>
/// <param name="Softness">What frames are compared by. Less is better.</param>
internal sealed record ThingView(Box Box, double Extent, double Softness)
{
    // A pixel has a size of its own, so a thing that is nearer is sharper even with no blur.
    private const double Pixel = 1.5;

    /// <param name="source">The frame.</param>
    /// <param name="region">The thing's box in the frame that it is mapped from; null for the whole view.</param>
    public static ThingView Of(SourceFrame source, Box? region)
    {
        using Recycling scope = Recycling.Open();
        Box whole = region is { } box ? source.Map.Of(box) : source.Image.Bounds,
            shown = whole.Within(source.Image.Bounds);
        if (shown.Area == 0)
        {
            return new ThingView(shown, 0, double.MaxValue);
        }

        // The rim of a box shows the background, which may be sharp. A thing that is leaving counts for less.
        double extent = BlurExtent.Of(
                source.Image.Grey(region is null ? shown : shown.Grown(-shown.Width / 8, -shown.Height / 8))
            ),
            scale = region is { } own ? source.Map.ScaleAt(own.Middle) : 1;
        return new ThingView(
            shown,
            extent,
            double.Hypot(extent, Pixel) / scale / Math.Pow((double)shown.Area / whole.Area, 4)
        );
    }
}
