using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// The transform of the log spectrum. A smear's evenly spaced zeros leave a dip at the smear's own vector.
/// </summary>
internal sealed class Cepstrum
{
    private const double Shortest = 2.5;

    // Along a smear the cells' dips sink into the noise, so only this share of a twin's depth is theirs.
    private const double TwinShare = 0.5;

    private readonly Plane values;

    /// <param name="periodogram">The spectrum.</param>
    /// <param name="noise">
    /// The noise's power. Frequencies that do not rise above it are flattened, as they hold no zeros.
    /// </param>
    public Cepstrum(Periodogram periodogram, double noise)
    {
        var floor = Of((float)noise + 1e-14f);
        using Recycling scope = Recycling.Open();
        Spectrum log = periodogram.Power.Map(
            (power, fx, fy) => new ComplexLanes(LaneMath.Log(Lanes.One + (power.Re / floor)), Lanes.Zero)
        );
        (int x, int y) = ((int)(periodogram.TileWidth * 0.4), (int)(periodogram.TileHeight * 0.4));
        values = scope.Keep(KernelShape.Unwrapped(Fft.Inverse(log), x, y).Gaussian(0.6));
    }

    public CepstralRays Rays => field ??= new CepstralRays(At, (Math.Min(values.Width, values.Height) / 2) - 1);

    /// <summary>The deepest dips, each against the clutter at its distance from the origin.</summary>
    public List<Smear> Dips(int count)
    {
        (int centreX, int centreY) = (values.Width / 2, values.Height / 2);
        using Recycling scope = Recycling.Open();
        Plane background = values.Gaussian(2.5);
        Plane depth = values
            .Blank()
            .Draw((x, y) => LaneMath.Pow(Square(x - Of(centreX)) + Square(y - Of(centreY)), 0.25f));
        depth.Set(depth, values, background, (weight, value, around) => (around - value) * weight);
        float least = (float)(2.5 * Math.Sqrt(depth.Mean(Square)));
        var dips = new List<(float Depth, Smear Smear)>();
        for (int y = Math.Max(1, centreY); y < values.Height - 1; y++)
        {
            Span<Lanes> row = depth.Vectors(y);
            for (int i = 0; i < row.Length; i++)
            {
                for (ulong bits = Above(row[i], least).ExtractMostSignificantBits(); bits != 0; bits &= bits - 1)
                {
                    int x = (i * Count) + (int)ulong.TrailingZeroCount(bits);
                    if (x > 0 && x < values.Width - 1 && (y > centreY || x > centreX) && IsPeak(depth, x, y))
                    {
                        var smear = new Smear(
                            x - centreX + Vertex(depth[x - 1, y], depth[x, y], depth[x + 1, y]),
                            y - centreY + Vertex(depth[x, y - 1], depth[x, y], depth[x, y + 1])
                        );
                        dips.Add((depth[x, y], smear));
                    }
                }
            }
        }

        return
        [
            .. dips.Where(dip => dip.Smear.Length >= Shortest)
                .OrderByDescending(dip => dip.Depth)
                .Take(count)
                .Select(dip => dip.Smear),
        ];
    }

    /// <summary>Of a row of smears, those at which the cepstrum dips deepest.</summary>
    public IEnumerable<Smear> DipsAmong(IReadOnlyList<Smear> smears, int count)
    {
        double[] depth = [.. smears.Select(smear => Depth(smear) * Math.Sqrt(smear.Length))];
        return Enumerable
            .Range(0, smears.Count)
            .Where(i => depth[i] >= depth[Math.Max(0, i - 1)] && depth[i] >= depth[Math.Min(smears.Count - 1, i + 1)])
            .OrderByDescending(i => depth[i])
            .Take(count)
            .Select(i => smears[i]);
    }

    /// <summary>
    /// The square cells of a code dip alike in both its directions, at their size and its multiples. Of the dips across
    /// this cell's, the one that has no such twin.
    /// </summary>
    public Smear BeyondCells(Smear cell, double longest) =>
        Enumerable
            .Range((int)(2.6 * cell.Length), Math.Max(1, (int)((2 * longest) - (2.6 * cell.Length))))
            .Select(halves => cell * (halves / (2 * cell.Length)))
            .Select(along => (Across: new Smear(-along.Y, along.X), Twin: Math.Max(0, Depth(along))))
            .MaxBy(each => Depth(each.Across) - (each.Twin * TwinShare))
            .Across;

    private static bool IsPeak(Plane depth, int x, int y)
    {
        for (int i = 0; i < 9; i++)
        {
            if (depth[x - 1 + (i % 3), y - 1 + (i / 3)] > depth[x, y])
            {
                return false;
            }
        }

        return true;
    }

    private static double Vertex(float before, float at, float after) =>
        (before - after) / (2 * (before - (2 * at) + after - 1e-12));

    private double Depth(Smear smear) =>
        ((At(smear * (1 + (2 / smear.Length))) + At(smear * (1 - (2 / smear.Length)))) / 2) - At(smear);

    private double At(Smear smear)
    {
        (double x, double y) = (smear.X + (values.Width / 2), smear.Y + (values.Height / 2));
        (int left, int top) = ((int)Math.Floor(x), (int)Math.Floor(y));
        return left < 0 || top < 0 || left + 1 >= values.Width || top + 1 >= values.Height
            ? 0
            : double.Lerp(
                double.Lerp(values[left, top], values[left + 1, top], x - left),
                double.Lerp(values[left, top + 1], values[left + 1, top + 1], x - left),
                y - top
            );
    }
}
