using Vector2 = System.Numerics.Vector2;

namespace Unsmear.Preparation;

/// <summary>
/// Finds a convex field of view in a surround of one colour, as an endoscope, a fisheye lens or a straightened scan
/// has. Its rim is sharp all round, which that of a smeared thing on a plain ground is not.
/// </summary>
internal static class FieldOfView
{
    private const int SmallestSide = 64,
        FewRays = 24,
        ManyRays = 360;

    // A ray has left the picture after this many pixels of the surround's colour.
    private const int Run = 10;

    // A rim takes at most this many pixels to rise. A lens's own stop is out of focus, but round and dark.
    private const int SharpRim = 3,
        SoftRim = 14;
    private const float Dark = 0.12f,
        Roundness = 0.015f;

    public static Cutout? Find(Sheet sheet)
    {
        Box whole = sheet.Bounds;
        if (
            Math.Min(whole.Width, whole.Height) < SmallestSide
            || Surround.Of(sheet) is not { } surround
            || RimWidth(surround, FewRays, out _) is null
            || RimWidth(surround, ManyRays, out Hit[] hits) is not { } width
        )
        {
            return null;
        }

        List<Vector2> hull = Hull([.. hits.Select(hit => hit.At)]);
        Vector2[] rim = [.. hits.Where(hit => hit.Rise is not null).Select(hit => hit.At)];
        if (rim.Count(point => DepthIn(hull, point) < 2.5f) < 0.75 * rim.Length)
        {
            return null;
        }

        // Where the frame itself ends the view, nothing need be left out.
        hull = Hull([.. hits.Select(hit => hit.At + (hit.Way * (hit.Rise is null ? 2 : -width - 2)))]);
        (int left, int top) = ((int)hull.Min(point => point.X), (int)hull.Min(point => point.Y));
        Box box = new Box(
            left,
            top,
            (int)hull.Max(point => point.X) + 1 - left,
            (int)hull.Max(point => point.Y) + 1 - top
        ).Within(whole);
        return box.Area < 0.15 * whole.Area ? null : new Cutout(Noticed.FieldOfView, sheet, box, Filled(hull, box));
    }

    private static int? RimWidth(Surround surround, int rays, out Hit[] hits)
    {
        hits = [.. Enumerable.Range(0, rays).Select(ray => surround.Cast(float.SinCosPi(2f * ray / rays)))];
        Hit[] rim = [.. hits.Where(hit => hit.Rise is not null)];
        if (rim.Length < rays / 5)
        {
            return null;
        }

        int[] rises =
        [
            .. rim.GroupBy(hit => (int)((float.Atan2Pi(hit.Way.Y, hit.Way.X) + 2.125f) * 4) % 4)
                .Where(way => way.Count() > rays / 24)
                .Select(way => way.Select(hit => hit.Rise!.Value).Order().ElementAt(way.Count() / 2))
                .DefaultIfEmpty(int.MaxValue),
        ];
        return
            rises.Max() <= SharpRim
            || (rises.Max() <= SoftRim && surround.Level < Dark && IsRound(rim, surround.Sheet.Bounds))
            ? rises.Max()
            : null;
    }

    // To first order, a circle that is off the middle adds one wave to the distance, which opposite rays cancel.
    private static bool IsRound(Hit[] rim, Box whole)
    {
        float[] radii =
        [
            .. (
                from hit in rim
                from other in rim
                where Vector2.Dot(hit.Way, other.Way) < -0.99999f
                select Vector2.Distance(hit.At, other.At) / 2
            ).Order(),
        ];
        return radii.Length >= rim.Length / 2
            && radii[^1] > 0.4 * Math.Min(whole.Width, whole.Height)
            && radii[radii.Length / 4] > (1 - Roundness) * radii[^1];
    }

    private static float Turn(Vector2 from, Vector2 to, Vector2 point) =>
        ((to.X - from.X) * (point.Y - from.Y)) - ((to.Y - from.Y) * (point.X - from.X));

    private static IEnumerable<(Vector2 From, Vector2 To)> SidesOf(List<Vector2> hull) =>
        hull.Zip([.. hull.Skip(1), hull[0]]);

    private static float DepthIn(List<Vector2> hull, Vector2 point) =>
        SidesOf(hull).Min(side => Turn(side.From, side.To, point) / Vector2.Distance(side.From, side.To));

    // Andrew's monotone chain.
    private static List<Vector2> Hull(Vector2[] points)
    {
        Vector2[] sorted = [.. points.Distinct().OrderBy(point => point.X).ThenBy(point => point.Y)];
        return [.. Half(sorted), .. Half(sorted.AsEnumerable().Reverse())];

        static List<Vector2> Half(IEnumerable<Vector2> ordered)
        {
            var chain = new List<Vector2>();
            foreach (Vector2 point in ordered)
            {
                while (chain.Count > 1 && Turn(chain[^2], chain[^1], point) <= 0)
                {
                    chain.RemoveAt(chain.Count - 1);
                }

                chain.Add(point);
            }

            return chain[..Math.Max(1, chain.Count - 1)];
        }
    }

    private static Plane Filled(List<Vector2> hull, Box box)
    {
        var inside = new Plane(box.Width, box.Height);
        (Vector2 From, Vector2 To)[] sides = [.. SidesOf(hull)];
        for (int row = 0; row < box.Height; row++)
        {
            float y = box.Y + row + 0.5f;
            float[] crossings =
            [
                .. sides
                    .Where(side => (side.From.Y <= y) != (side.To.Y <= y))
                    .Select(side =>
                        float.Lerp(side.From.X, side.To.X, (y - side.From.Y) / (side.To.Y - side.From.Y)) - box.X
                    )
                    .DefaultIfEmpty(),
            ];
            inside
                .Row(row)[
                    Math.Clamp((int)MathF.Round(crossings.Min()), 0, box.Width)..Math.Clamp(
                        (int)MathF.Round(crossings.Max()),
                        0,
                        box.Width
                    )
                ]
                .Fill(1);
        }

        return inside;
    }

    /// <summary>
    /// Where a ray from the middle left the picture, and over how many pixels that faded; null at the frame.
    /// </summary>
    private readonly record struct Hit(Vector2 At, Vector2 Way, int? Rise);

    /// <summary>The colour that at least three corners share, by one pixel that has it.</summary>
    private sealed record Surround(Sheet Sheet, int X, int Y)
    {
        public float Level => Sheet.Colours.Max(colour => colour[X, Y]);

        private float Tolerance => Math.Max(3.5f * Sheet.Level, 4 * Sheet.Noise);

        public static Surround? Of(Sheet sheet)
        {
            (int right, int bottom) = (sheet.Bounds.Width - 2, sheet.Bounds.Height - 2);
            Surround[] corners =
            [
                new(sheet, 1, 1),
                new(sheet, right, 1),
                new(sheet, 1, bottom),
                new(sheet, right, bottom),
            ];
            return Array.Find(corners, corner =>
                corners.Count(other => corner.Contrast(new Vector2(other.X, other.Y)) < corner.Tolerance) >= 3
            );
        }

        public Hit Cast((float Y, float X) direction)
        {
            (Vector2 size, Vector2 way) = (new(Sheet.Bounds.Width, Sheet.Bounds.Height), new(direction.X, direction.Y));
            (Vector2 middle, float tolerance) = (size / 2, Tolerance);
            int last = (int)Math.Min((middle.X - 0.01f) / Math.Abs(way.X), (middle.Y - 0.01f) / Math.Abs(way.Y)),
                run = 0,
                step = Math.Min(last, SmallestSide / 4);
            for (; step <= last && run < Run; step++)
            {
                run = Contrast(middle + (way * step)) < tolerance ? run + 1 : 0;
            }

            int end = step - 1 - run;
            if (run < 2)
            {
                return new Hit(middle + (way * last), way, null);
            }

            // JPEG ripples the surround for a block's width.
            float ripple = 0.2f * Back(Run);
            end -= Enumerable.Range(0, Run - 2).TakeWhile(back => Back(back) < ripple).Count();
            return new Hit(middle + (way * Math.Max(0, end)), way, RiseOf(Back));

            float Back(int back) => Contrast(middle + (way * Math.Max(0, end - back)));
        }

        // The shortest stretch over which the contrast rises, and then holds for as long again.
        private int RiseOf(Func<int, float> contrast) =>
            Enumerable
                .Range(2, SoftRim - 1)
                .FirstOrDefault(
                    rise => contrast(rise - 1) > Math.Max(2 * Tolerance, 0.8f * contrast((2 * rise) + 1)),
                    int.MaxValue
                );

        private float Contrast(Vector2 point) => Sheet.Difference((int)point.X, (int)point.Y, X, Y);
    }
}
