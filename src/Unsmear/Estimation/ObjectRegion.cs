using Unsmear.Blurs;
using static Unsmear.Estimation.PixelCosts;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation;

/// <summary>Finds the cells that a moving object covers, from how much better its smear explains each than stillness does.</summary>
internal static class ObjectRegion
{
    /// <summary>By how many nats a pixel each cell prefers the smear to a still background.</summary>
    public static Plane Evidence(Plane grey, Smear smear, double noise)
    {
        var pixels = new PixelCosts(grey, noise * Tune.Get("onoise", 1), 0.005f, 0.025f, 0.1f);
        float soft = Tune.Get("obg", 60), limit = Tune.Get("olimit", 0.15), against = Tune.Get("oagainst", 0.15);

        // A background may be sharp, out of focus, or streaky along the motion as water and fences are.
        Plane still = pixels.Under(default(Smear)).Map(pixels.Under((fx, fy) => LaneMath.Exp(((fx * fx) + (fy * fy)) * -soft)), pixels.Under(smear * (Tune.Get("ostreak", 2.5) / smear.Length), 1), (a, b, c) => Min(a, Min(b, c)));

        // Half-filled zeros keep the whitening short, so that it does not carry the background's detail into the object.
        return still.Map(pixels.Under(smear, Tune.Get("ofill", 0.4)), (rest, moving) => Clamp(rest - moving, -against, limit)).Gaussian(Tune.Get("osm", 1));
    }

    /// <param name="evidence">The cells' evidence.</param>
    /// <param name="seed">A box of pixels that lies on the object.</param>
    /// <param name="fillsPicture">Whether the object is known to take up most of the cells.</param>
    public static Plane Find(Plane evidence, Box seed, bool fillsPicture)
    {
        float compact = Tune.Get("ocompact", 0.05), boxed = Tune.Get("oboxed", 0.1);
        (float middleX, float middleY, float reach) = ((evidence.Width - 1) / 2f, (evidence.Height - 1) / 2f, Tune.Get("oreach", 0.85));
        if (fillsPicture)
        {
            return Region(evidence.Map(evidence.Blank().Draw((x, y) => Clamp((Of(reach) - Sqrt(Square((x / middleX) - Lanes.One) + Square((y / middleY) - Lanes.One))) * 4, -1, 1)), (own, inward) => own + (inward * boxed)), seed);
        }

        // Things are compact. The region starts as the seed and grows only as far as the evidence outweighs that.
        var cells = new Box(seed.X / Cell, seed.Y / Cell, seed.Width / Cell, seed.Height / Cell).Within(evidence.Bounds);
        Plane region = evidence.Blank().Paste(new Plane(cells.Width, cells.Height).Fill(1), cells.X, cells.Y);
        for (int round = 0; round < Tune.Get("ogrounds", 4) && region.Mean() > 0; round++)
        {
            float inside = Tune.Get("oinside", 0.05);
            region = Region(evidence.Map(Inwardness(region), (own, inward) => own + (Max(inward, 0) * inside) + (Min(inward, 0) * compact)), seed);
        }

        return region;
    }

    // 1 well inside the ellipse that has the region's own moments, and −1 well outside.
    private static Plane Inwardness(Plane region)
    {
        float area = (float)(region.Mean() * region.Area), reach = Tune.Get("oreach2", 1.05);
        (double centreX, double centreY) = KernelShape.Centre(region);
        (double xx, double xy, double yy) = KernelShape.Covariance(region.Map(v => v / area));
        float determinant = (float)(4 * (((xx + 1) * (yy + 1)) - (xy * xy)));
        return region.Blank().Draw((x, y) =>
        {
            (Lanes u, Lanes v) = (x - Of((float)centreX + (region.Width / 2)), y - Of((float)centreY + (region.Height / 2)));
            return Clamp((Of(reach) - Sqrt(Max(((u * u * (float)(yy + 1)) - (u * v * (float)(2 * xy)) + (v * v * (float)(xx + 1))) / determinant, 0))) * 4, -4, 1);
        });
    }

    // Threshold dynamics: each cell follows its own evidence and the vote of its neighbours, which shortens the outline.
    private static Plane Region(Plane evidence, Box seed)
    {
        float bias = Tune.Get("obias", 0.01), vote = Tune.Get("ovote", 0.1);
        Plane cells = evidence.Gaussian(Tune.Get("osm0", 3)).Map(v => OneWhere(Above(v, bias)));
        for (int round = 0; round < 8; round++)
        {
            cells = cells.Gaussian(Tune.Get("ovsm", 3)).Map(evidence, (around, v) => OneWhere(Above(v + (((around * 2) - Lanes.One) * vote), bias)));
        }

        Plane region = cells.Blank();
        var island = Islands.Of(cells).Select(each => each.Pixels).DefaultIfEmpty([]).MaxBy(each => each.Count(cell => seed.Contains(new Box(cell.X * Cell, cell.Y * Cell, 1, 1))))!;
        island.ForEach(cell => region[cell.X, cell.Y] = 1);

        // A hole is part of the object unless it is plainly sharp.
        foreach (var hole in Islands.Of(region.Map(inside => Lanes.One - inside)).Select(each => each.Pixels))
        {
            if (hole.All(cell => cell.X > 0 && cell.Y > 0 && cell.X < region.Width - 1 && cell.Y < region.Height - 1) && hole.Sum(cell => evidence[cell.X, cell.Y]) > -8)
            {
                hole.ForEach(cell => region[cell.X, cell.Y] = 1);
            }
        }

        return region;
    }
}
