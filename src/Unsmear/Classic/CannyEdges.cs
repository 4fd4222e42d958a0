using Unsmear.Imaging;

namespace Unsmear.Classic;

/// <summary>
/// Canny's detector (1986): ridges of the smoothed gradient that are strong, or weak and joined to a strong one.
/// </summary>
internal static class CannyEdges
{
    // A smear's traces are faint, so the thresholds are low: these shares of all gradients lie below them.
    private const double Sigma = 1.2,
        WeakShare = 0.5,
        StrongShare = 0.7;

    public static List<(int X, int Y)> Of(Plane grey)
    {
        Plane smooth = grey.Gaussian(Sigma),
            across = Difference(smooth, 1, 0),
            down = Difference(smooth, 0, 1);
        Plane size = across.Map(down, (x, y) => Lane.Sqrt((x * x) + (y * y))),
            ridges = size.Blank();
        (float weak, float strong) = (Grain.Quantile(size, WeakShare), Grain.Quantile(size, StrongShare));
        Work.Rows(size, y =>
        {
            for (int x = 1; y > 0 && y < size.Height - 1 && x < size.Width - 1; x++)
            {
                float own = size[x, y];
                if (
                    own > weak
                    && own >= size.Sample(x + (across[x, y] / own), y + (down[x, y] / own))
                    && own > size.Sample(x - (across[x, y] / own), y - (down[x, y] / own))
                )
                {
                    ridges[x, y] = own;
                }
            }
        });
        return
        [
            .. Islands
                .Of(ridges)
                .Where(chain => chain.Any(pixel => ridges[pixel.X, pixel.Y] > strong))
                .SelectMany(chain => chain),
        ];
    }

    private static Plane Difference(Plane plane, int dx, int dy) =>
        plane
            .Window(dx, dy, plane.Width, plane.Height)
            .Map(plane.Window(-dx, -dy, plane.Width, plane.Height), (a, b) => a - b);
}
