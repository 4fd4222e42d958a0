using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>
/// Finds the frequencies that stand out in nearly every part of a picture. A wall or a fence covers only some of it,
/// and changes its pitch with distance.
/// </summary>
internal static class SpectralPeaks
{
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
    public static (double X, double Y)[] Of(Plane plane)
    {
        using Recycling scope = Recycling.Open();
        Plane window = new Plane(Side, Side).Draw(
            (x, y) => Square(LaneMath.SinPi((x + Lane.Of(0.5f)) / Side) * LaneMath.SinPi((y + Lane.Of(0.5f)) / Side))
        );
        (Plane votes, Plane sum) = (window.Blank(), window.Blank());
        for (int tile = 0; tile < Across * Across; tile++)
        {
            Plane part = plane.Crop(
                tile % Across * (plane.Width - Side) / (Across - 1),
                tile / Across * (plane.Height - Side) / (Across - 1),
                Side,
                Side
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
            .. from y in Enumerable.Range(0, Side)
            from x in Enumerable.Range(Side / 2, (Side / 2) + 1)
            where votes[x % Side, y] >= FewTiles && (x % (Side / 2) > 0 || y >= Side / 2 || y == 0)
            where double.Hypot(x - (Side / 2), y - (Side / 2)) > Lowest * Side && IsPeak(x, y)
            orderby At(x, y) descending
            select (x, y),
        ];

        // Peaks at half a cycle a pixel alone are a mosaic's or a comb's.
        return peaks.Any(at => at.X < Side && at.Y > 0 && votes[at.X, at.Y] >= LeastTiles)
            ? [.. peaks.Take(MostPeaks).Select(at => (Vertex(at.X, at.Y, 1, 0), Vertex(at.X, at.Y, 0, 1)))]
            : [];

        float At(int x, int y) => sum[PlaneLayout.Wrap(x, Side), PlaneLayout.Wrap(y, Side)];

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
                ? ((x * dx) + (y * dy) - (Side / 2) + (2 * (after - before) / (before + after + (2 * At(x, y))))) / Side
                : 0;
    }

    // The squared amplitude of each frequency, with 0 in the middle.
    private static Plane Power(Plane windowed)
    {
        const float Scale = 8f / (Side * Side);
        (Spectrum spectrum, int[] cycles) = (Fft.Forward(windowed), FftPlan.For(Side).FrequencyAt);
        var power = Plane.Unset(Side, Side);
        for (int strip = 0; strip < spectrum.Strips; strip++)
        {
            for (int row = 0; row < Side; row++)
            {
                Lanes values = MulAdd(spectrum.Strip(strip)[row].Power, Lane.Of(Scale * Scale), Lane.Of(1e-12f));
                Span<float> own = power.Row((cycles[row] + (Side / 2)) % Side),
                    opposite = power.Row(((3 * Side / 2) - cycles[row]) % Side);
                for (int lane = 0, x = strip * Count; lane < Count && x <= Side / 2; lane++, x++)
                {
                    own[((Side / 2) + x) % Side] = opposite[(Side / 2) - x] = values[lane];
                }
            }
        }

        return power;
    }
}
