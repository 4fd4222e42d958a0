namespace Unsmear.Scenes;

/// <summary>Stand-ins for the pictures of the published experiments, at their sizes.</summary>
public static class PaperScenes
{
    /// <summary>The papers' smears of 15, 20 and 25 for the three cars; a smear Δ has length Δ + 1.</summary>
    public const string CarSegments = "0-360:16,360-820:21,820-:26";

    /// <summary>The papers' table for the seven runners, Δ from 5 to 23.</summary>
    public const string RunnerSegments = "0-75:6,75-127:9,127-182:12,182-213:15,213-274:18,274-339:21,339-:24";

    /// <summary>Three cars before a hedge, 1307x143.</summary>
    public static Picture Cars()
    {
        var canvas = new Canvas(Scene.Leaves(1307, 143, 5));
        foreach (
            (double left, double width, double paint) in new[] { (30, 300, 0.8), (410, 370, 0.3), (880, 390, 0.65) }
        )
        {
            canvas.Slab(left + (0.22 * width), 22, 0.5 * width, 60, 22, paint);
            canvas.Slab(left + (0.26 * width), 30, 0.19 * width, 32, 8, 0.12);
            canvas.Slab(left + (0.48 * width), 30, 0.19 * width, 32, 8, 0.12);
            canvas.Slab(left, 64, width, 50, 16, paint);
            canvas.Text("SN-3074", left + (0.34 * width), 76, 2.5, 1 - paint);
            foreach (double wheel in new[] { left + (0.2 * width), left + (0.8 * width) })
            {
                canvas.Disc(wheel, 112, 24, 0.08);
                canvas.Disc(wheel, 112, 11, 0.85);
            }
        }

        return canvas.Picture;
    }

    /// <summary>Seven dark runners on a plain track, 400x123.</summary>
    public static Picture Runners()
    {
        var canvas = new Canvas(Pixels.Of(400, 123, 1, (_, _, _) => 170 / 255.0));
        var random = new Random(4);
        foreach (double x in new[] { 40, 101, 154, 198, 243, 306, 369 })
        {
            canvas.Disc(x + 2, 22, 6, 0.15);
            foreach (
                (double top, double lean, double thickness) in new[]
                {
                    (32, -0.1, 5),
                    (36, 0.5, 2),
                    (36, -0.5, 2),
                    (66, 0.35, 2.6),
                    (66, -0.35, 2.6),
                }
            )
            {
                double slope = lean * (0.5 + (0.6 * random.NextDouble()));
                for (
                    int step = 0;
                    step
                        < (
                            top > 60 ? 44
                            : thickness > 4 ? 34
                            : 20
                        );
                    step++
                )
                {
                    canvas.Disc(x + (slope * step), top + step, thickness, 0.1 + (0.03 * thickness));
                }
            }
        }

        return canvas.Picture;
    }
}
