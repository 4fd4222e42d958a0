using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>
/// Finds the frequencies that stand out in nearly every part of a picture. A wall or a fence covers only some of it,
/// and changes its pitch with distance.
/// </summary>
internal static class SpectralPeaks
{
    /// <summary>The side of a tile. Larger ones show fainter waves, but only steady ones.</summary>
    public const int Side = 128;

    private const int Across = 3,
        MostPeaks = 64;

    // One peak must show in the first number of tiles. Its fainter harmonics then need only the second.
    private const int LeastTiles = 8,
        FewTiles = 2;

    // Lower frequencies, in cycles a pixel, are the scene's own shading.
    private const float Lowest = 0.06f;

    // A peak has this share of the brightness, this many times the usual power near it, and this many times that of any
    // frequency a few bins away. The ridges that a smear or a long edge leave fail the last.
    private const float Faintest = 0.004f,
        Prominence = 40,
        Isolation = 6;
    private const int Ring = 4;

    /// <summary>The peaks in cycles a pixel, the strongest first.</summary>
    public static (double X, double Y)[] Of(Plane plane, int side = Side)
    {
        using Recycling scope = Recycling.Open();
        Plane window = new Plane(side, side).Draw(
            (x, y) => Square(LaneMath.SinPi((x + Lane.Of(0.5f)) / side) * LaneMath.SinPi((y + Lane.Of(0.5f)) / side))
        );
        (Plane votes, Plane sum) = (window.Blank(), window.Blank());
        for (int tile = 0; tile < Across * Across; tile++)
        {
            Plane part = plane.Crop(
                tile % Across * (plane.Width - side) / (Across - 1),
                tile / Across * (plane.Height - side) / (Across - 1),
                side,
                side
            );
            var mean = Lane.Of((float)part.MeanProduct(window) * 4);
            Plane power = Power(part.Set(part, window, (v, share) => (v - mean) * share)),
                usual = power.Map(LaneMath.Log).BoxMean(5).Map(LaneMath.Exp),
                marks = power.Map(usual, (own, around) =>
                    OneWhere(
                        Above(own - (around * Prominence), 0) & Vector512.GreaterThan(own, Square(mean * Faintest))
                    )
                );
            votes.Set(votes, marks.BoxMean(1), (count, near) => count + OneWhere(Above(near, 0.01f)));
            sum.Set(sum, power, (a, b) => a + Sqrt(b));
            if (votes.Range().Greatest < LeastTiles - ((Across * Across) - 1 - tile))
            {
                return [];
            }
        }

        (int X, int Y)[] peaks =
        [
            .. from y in Enumerable.Range(0, side)
            from x in Enumerable.Range(side / 2, (side / 2) + 1)
            where votes[x % side, y] >= FewTiles && (x % (side / 2) > 0 || y >= side / 2 || y == 0)
            where double.Hypot(x - (side / 2), y - (side / 2)) > Lowest * side && IsPeak(x, y)
            orderby At(x, y) descending
            select (x, y),
        ];

        // Peaks at half a cycle a pixel alone are a mosaic's or a comb's.
        return peaks.Any(at => at.X < side && at.Y > 0 && votes[at.X, at.Y] >= LeastTiles)
            ? [.. peaks.Take(MostPeaks).Select(at => (Vertex(at.X, at.Y, 1, 0), Vertex(at.X, at.Y, 0, 1)))]
            : [];

        float At(int x, int y) => sum[PlaneLayout.Wrap(x, side), PlaneLayout.Wrap(y, side)];

        bool IsPeak(int x, int y) =>
            (
                from dx in Enumerable.Range(-Ring, (2 * Ring) + 1)
                from dy in Enumerable.Range(-Ring, (2 * Ring) + 1)
                select (dx, dy)
            ).All(by =>
                At(x + by.dx, y + by.dy)
                    * (Math.Max(Math.Abs(by.dx), Math.Abs(by.dy)) == Ring ? MathF.Sqrt(Isolation) : 1)
                <= At(x, y)
            );

        // For Hann's window, the three magnitudes give the frequency exactly.
        double Vertex(int x, int y, int dx, int dy) =>
            (At(x - dx, y - dy), At(x + dx, y + dy)) is var (before, after)
                ? ((x * dx) + (y * dy) - (side / 2) + (2 * (after - before) / (before + after + (2 * At(x, y))))) / side
                : 0;
    }

    // The squared amplitude of each frequency, with 0 in the middle.
    private static Plane Power(Plane windowed)
    {
        int side = windowed.Width;
        float scale = 8f / (side * side);
        (Spectrum spectrum, int[] cycles) = (Fft.Forward(windowed), FftPlan.For(side).FrequencyAt);
        var power = Plane.Unset(side, side);
        for (int strip = 0; strip < spectrum.Strips; strip++)
        {
            for (int row = 0; row < side; row++)
            {
                Lanes values = MulAdd(spectrum.Strip(strip)[row].Power, Lane.Of(scale * scale), Lane.Of(1e-12f));
                Span<float> own = power.Row((cycles[row] + (side / 2)) % side),
                    opposite = power.Row(((3 * side / 2) - cycles[row]) % side);
                for (int lane = 0, x = strip * Count; lane < Count && x <= side / 2; lane++, x++)
                {
                    own[((side / 2) + x) % side] = opposite[(side / 2) - x] = values[lane];
                }
            }
        }

        return power;
    }
}
