using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;
using static Unsmear.Estimation.Spectra.PixelCosts;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Finds the cells that a moving object covers, from how much better its smear explains each than stillness does.
/// </summary>
internal static class ObjectRegion
{
    // In nats a pixel, tuned on objects pasted over photographs: the most that a cell's evidence counts, what it must
    // exceed, and the weights of its neighbours' vote and of lying within the object's ellipse.
    private const float Clearest = 0.15f,
        Bias = 0.01f,
        Vote = 0.14f,
        Compactness = 0.15f;

    // How far the ellipse reaches, as a share of a drawn box and of the region found so far.
    private const float BoxReach = 0.85f,
        EllipseReach = 1.01f;

    // The rivals: a Gaussian background of about 0.7 px, and one with streaks this long.
    private const float Softness = 20,
        Streak = 2.5f,
        Fill = 0.4f;

    /// <summary>By how many nats a pixel each cell prefers the smear to a still background.</summary>
    public static Plane LogLikelihoodRatio(Plane grey, Smear smear, double noise)
    {
        var pixels = new PixelCosts(grey, noise, 0.005f, 0.025f, 0.1f);

        // A background may be sharp, out of focus, or streaky along the motion as water and fences are.
        Plane still = pixels
            .Under(default(Smear))
            .Map(
                pixels.Under((fx, fy) => LaneMath.Exp(((fx * fx) + (fy * fy)) * -Softness)),
                pixels.Under(smear * (Streak / smear.Length), 1),
                (a, b, c) => Min(a, Min(b, c))
            );

        // Half-filled zeros keep the whitening short, so that it does not carry the background's detail into the
        // object.
        return still
            .Map(pixels.Under(smear, Fill), (rest, moving) => Clamp(rest - moving, -Clearest, Clearest))
            .Gaussian(1);
    }

    /// <param name="ratios">The cells' evidence.</param>
    /// <param name="seed">A box of pixels that lies on the object.</param>
    /// <param name="fillsPicture">Whether the object is known to take up most of the cells.</param>
    public static Plane Find(Plane ratios, Box seed, bool fillsPicture)
    {
        (float middleX, float middleY) = ((ratios.Width - 1) / 2f, (ratios.Height - 1) / 2f);
        if (fillsPicture)
        {
            Plane middle = Region(
                ratios.Map(
                    ratios
                        .Blank()
                        .Draw(
                            (x, y) =>
                                Clamp(
                                    (
                                        Of(BoxReach)
                                        - Sqrt(Square((x / middleX) - Lanes.One) + Square((y / middleY) - Lanes.One))
                                    ) * 4,
                                    -1,
                                    1
                                )
                        ),
                    (own, inward) => own + (inward * Compactness)
                ),
                seed
            );

            // If the corners moved too, the box lies on something larger, as a plate does on a car.
            return ratios.Mean(middle, (own, inside) => (own - Of(Bias)) * (Lanes.One - inside)) > 0
                ? middle.Fill(1)
                : middle;
        }

        // Things are compact. The region starts as the seed and grows only as far as the evidence outweighs that.
        var cells = new Box(seed.X / Cell, seed.Y / Cell, seed.Width / Cell, seed.Height / Cell).Within(ratios.Bounds);
        Plane region = ratios.Blank().Paste(new Plane(cells.Width, cells.Height).Fill(1), cells.X, cells.Y);
        for (int round = 0; round < 4 && region.Mean() > 0; round++)
        {
            region = Region(ratios.Map(Inwardness(region), (own, inward) => own + (inward * Compactness)), seed);
        }

        return region;
    }

    // 1 well inside the ellipse that has the region's own moments, and −1 well outside.
    private static Plane Inwardness(Plane region)
    {
        float area = (float)(region.Mean() * region.Area);
        (double centreX, double centreY) = KernelShape.Centre(region);
        (double xx, double xy, double yy) = KernelShape.Covariance(region.Map(v => v / area));
        float determinant = (float)(4 * (((xx + 1) * (yy + 1)) - (xy * xy)));
        return region
            .Blank()
            .Draw(
                (x, y) =>
                {
                    (Lanes u, Lanes v) = (
                        x - Of((float)centreX + (region.Width / 2)),
                        y - Of((float)centreY + (region.Height / 2))
                    );
                    return Clamp(
                        (
                            Of(EllipseReach)
                            - Sqrt(
                                Max(
                                    ((u * u * (float)(yy + 1)) - (u * v * (float)(2 * xy)) + (v * v * (float)(xx + 1)))
                                        / determinant,
                                    0
                                )
                            )
                        ) * 4,
                        -4,
                        1
                    );
                }
            );
    }

    // Threshold dynamics: each cell follows its own evidence and the vote of its neighbours, which shortens the
    // outline.
    private static Plane Region(Plane ratios, Box seed)
    {
        Plane cells = ratios.Gaussian(3).Map(v => OneWhere(Above(v, Bias)));
        for (int round = 0; round < 8; round++)
        {
            cells = cells
                .Gaussian(3)
                .Map(ratios, (around, v) => OneWhere(Above(v + (((around * 2) - Lanes.One) * Vote), Bias)));
        }

        Plane region = cells.Blank();
        var island = Islands
            .Of(cells)
            .Select(each => each.Pixels)
            .DefaultIfEmpty([])
            .MaxBy(each => each.Count(cell => seed.Contains(new Box(cell.X * Cell, cell.Y * Cell, 1, 1))))!;
        island.ForEach(cell => region[cell.X, cell.Y] = 1);

        // A hole is part of the object unless it is plainly sharp.
        foreach (var hole in Islands.Of(region.Map(inside => Lanes.One - inside)).Select(each => each.Pixels))
        {
            if (
                hole.All(cell => cell.X > 0 && cell.Y > 0 && cell.X < region.Width - 1 && cell.Y < region.Height - 1)
                && hole.Sum(cell => ratios[cell.X, cell.Y]) > -8
            )
            {
                hole.ForEach(cell => region[cell.X, cell.Y] = 1);
            }
        }

        return region;
    }
}
