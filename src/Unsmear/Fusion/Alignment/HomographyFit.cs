using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Fits the homography under which a picture matches a pattern, by Gauss-Newton steps on the mean of their slopes
/// (Benhimane and Malis, 2004). Brightness and contrast may differ, and what fits far worse than the rest is left out.
/// </summary>
/// <param name="pattern">The pattern.</param>
/// <param name="weights">How much each of its pixels counts.</param>
internal sealed class HomographyFit(Plane pattern, Plane weights)
{
    private const int Unknowns = 8;

    // An error is usual if it is this many times the typical one's energy, or what a slip of a pixel would cause.
    private const float Usual = 4;

    // About this many neighbouring pixels share one error, so together they say no more than one.
    private const double Neighbours = 40;

    // How far one fit is expected to stretch the pattern, and to tilt it, as shares of its radius.
    private const double Stretch = 0.04,
        Tilt = 0.004;

    // In pixels: a step that is smaller ends the fit.
    private const double Settled = 0.01;

    private readonly Smear middle = pattern.Bounds.Middle;
    private readonly double radius = double.Hypot(pattern.Width, pattern.Height) / 2;
    private readonly Plane steepness = pattern.GradientEnergy().Gaussian(1.5);

    /// <summary>
    /// The map from the pattern's pixels to the picture's, after at most this many steps from a guess.
    /// </summary>
    public Homography Improved(Plane picture, Homography map, int steps)
    {
        var moved = new double[Unknowns];
        for (int step = 0; step < steps; step++)
        {
            using Recycling scope = Recycling.Open();
            Plane seen = Warper.Inside(map, picture.Bounds, pattern.Width, pattern.Height);
            seen.Set(seen, weights, (a, b) => a * b);
            Plane found = Relit(Warper.Sampled([picture], map, pattern.Width, pattern.Height)[0], seen);
            Plane trust = Trust(found, seen);
            if (Step(Relit(found, trust), trust, moved) is not { } change)
            {
                break;
            }

            map = MapOf(change).Then(map);
            moved = [.. moved.Zip(change, (a, b) => a + b)];
            if (change.Max(Math.Abs) < Settled)
            {
                break;
            }
        }

        return map;
    }

    private Plane Relit(Plane found, Plane trust)
    {
        double total = trust.Mean() + 1e-12;
        ((double ownMean, double ownSpread), (double mean, double spread)) = (Moments(found), Moments(pattern));
        float gain = (float)Math.Clamp(spread / ownSpread, 0.3, 3);
        return found.Map(v => MulAdd(v - Of((float)ownMean), Of(gain), Of((float)mean)));

        (double, double) Moments(Plane plane)
        {
            double level = plane.MeanProduct(trust) / total;
            return (level, Math.Sqrt((plane.Mean(trust, (v, w) => Square(v - Of((float)level)) * w) / total) + 1e-8));
        }
    }

    private Plane Trust(Plane found, Plane seen)
    {
        Plane errors = found.Map(pattern, (a, b) => Square(a - b)).Gaussian(1.5);
        float usual = (Usual * Robust.Typical(errors, seen, 0.5)) + 1e-8f;
        return errors.Map(steepness, seen, (error, slope, weight) =>
            weight / (Lanes.One + Square(error / (slope + Of(usual))))
        );
    }

    // The unknowns are moves in pixels at the pattern's rim: a shift, four stretches and two tilts.
    private double[]? Step(Plane found, Plane trust, double[] moved)
    {
        Plane mean = found.Map(pattern, (a, b) => (a + b) * 0.5f),
            errors = pattern.Map(found, (a, b) => a - b);
        double[][] rows = new double[pattern.Height][];
        Work.Rows(Unknowns * pattern.Width, pattern.Height, y => rows[y] = Sums(mean, errors, trust, y));
        (var normal, var right, int next) = (new double[Unknowns, Unknowns], new double[Unknowns], 0);
        double noise = Neighbours * (errors.Mean(trust, (e, w) => e * e * w) / (trust.Mean() + 1e-12)) + 1e-10;
        for (int i = 0; i < Unknowns; i++)
        {
            for (int j = 0; j <= i; j++, next++)
            {
                normal[i, j] = rows.Sum(row => row[next]);
            }

            double ridge =
                noise
                / Math.Pow(
                    radius
                        * (
                            i < 2 ? 1
                            : i < 6 ? Stretch
                            : Tilt
                        ),
                    2
                );
            (normal[i, i], right[i]) = (normal[i, i] + ridge, rows.Sum(row => row[next]) - (ridge * moved[i]));
            next++;
        }

        return Cholesky.Solve(normal, right);
    }

    // For each unknown in turn: its products with those up to itself, and with the error.
    private double[] Sums(Plane mean, Plane errors, Plane trust, int y)
    {
        Span<Lanes> sums = stackalloc Lanes[Unknowns * (Unknowns + 3) / 2],
            slopes = stackalloc Lanes[Unknowns];
        mean.SetNeighbours(y, mean[0, y], mean[mean.Width - 1, y]);
        Span<Lanes> left = mean.Vectors(y, -1),
            right = mean.Vectors(y, 1),
            error = errors.Vectors(y);
        Span<Lanes> above = mean.Vectors(Math.Max(y - 1, 0)),
            below = mean.Vectors(Math.Min(y + 1, mean.Height - 1));
        Lanes v = Of((float)((y - middle.Y) / radius));
        for (int group = 0; group < error.Length; group++)
        {
            Lanes inside = mean.Inside(group),
                u = Ramp((float)((group * Count) - middle.X)) / (float)radius;
            Lanes across = ((right[group] - left[group]) * 0.5f) & inside,
                down = ((below[group] - above[group]) * 0.5f) & inside;
            Lanes outward = (across * u) + (down * v),
                weight = trust.Vectors(y)[group] & inside;
            (slopes[0], slopes[1], slopes[2], slopes[3]) = (across, down, across * u, across * v);
            (slopes[4], slopes[5], slopes[6], slopes[7]) = (down * u, down * v, outward * u, outward * v);
            for (int i = 0, next = 0; i < Unknowns; i++, next++)
            {
                Lanes weighted = slopes[i] * weight;
                for (int j = 0; j <= i; j++, next++)
                {
                    sums[next] = MulAdd(weighted, slopes[j], sums[next]);
                }

                sums[next] = MulAdd(weighted, error[group] & inside, sums[next]);
            }
        }

        var totals = new double[sums.Length];
        for (int i = 0; i < totals.Length; i++)
        {
            totals[i] = Vector512.Sum(sums[i]);
        }

        return totals;
    }

    private Homography MapOf(double[] moves)
    {
        double[] p = Array.ConvertAll(moves, move => move / radius);
        Homography outward = Homography.Scaling(radius).Then(Homography.Shift(middle));
        return outward
            .Inverse.Then(new Homography(1 + p[2], p[3], p[0], p[4], 1 + p[5], p[1], -p[6], -p[7]))
            .Then(outward);
    }
}
