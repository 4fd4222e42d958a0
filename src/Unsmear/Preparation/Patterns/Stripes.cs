using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation.Patterns;

/// <summary>A sensor's stripes: each column, or each row, has an offset of its own.</summary>
internal static class Stripes
{
    private const int Band = 24,
        Longest = 512;

    // Three bands, far apart, bend the same way in this share of their columns. By chance they do in a quarter.
    private const double LeastAgreement = 0.55;

    // A step that departs from its column's by more than this is the scene's.
    private const float Outlier = 0.015f;

    // Wider stripes than this are left to the scene.
    private const double Widest = 10;

    public static Removal? Find(Plane main) =>
        Agree(main, turned: false) ? new Removal(Without)
        : Agree(main, turned: true) ? new Removal(colour => Without(colour.Transposed()).Transposed())
        : null;

    private static bool Agree(Plane main, bool turned)
    {
        using Recycling scope = Recycling.Open();
        (int across, int along) = turned ? (main.Height, main.Width) : (main.Width, main.Height);
        int length = Math.Min(across, Longest),
            first = (across - length) / 2;
        Plane[] bends = Array.ConvertAll([1, 4, 7], (int eighth) =>
        {
            int start = (along - Band) * eighth / 8;
            Plane means = ColumnMeans(
                turned ? main.Crop(start, first, Band, length).Transposed() : main.Crop(first, start, length, Band)
            );

            // Steps of two pixels are blind to a mosaic and to a comb.
            return means.Map(means.Window(-2, 0, length, 1), means.Window(2, 0, length, 1), (v, a, b) => v + v - a - b);
        });
        return bends[0]
                .Map(bends[1], bends[2], (a, b, c) =>
                    OneWhere(Above(Min(Min(a, b), c), Sheet.Level / 4) | Below(Max(Max(a, b), c), -Sheet.Level / 4))
                )
                .Mean() > LeastAgreement;
    }

    private static Plane Without(Plane colour) =>
        Recycling.Only(() =>
        {
            Plane steps = colour.Window(-1, 0, colour.Width, colour.Height);
            steps.Set(colour, steps, (v, before) => v - before);
            Plane offsets = ColumnMeans(steps);
            for (int round = 0; round < 4; round++)
            {
                using Recycling scope = Recycling.Open();
                Plane off = steps.Map(Down(offsets), (step, usual) => Clamp(step - usual, -Outlier, Outlier));
                offsets.Set(offsets, ColumnMeans(off), (usual, by) => usual + by);
            }

            for (int x = 1; x < offsets.Width; x++)
            {
                offsets[x, 0] += offsets[x - 1, 0];
            }

            return colour.Map(Down(offsets.Map(offsets.Gaussian(Widest), (v, wide) => v - wide)), (v, by) => v - by);

            Plane Down(Plane row) => row.Window(0, 0, colour.Width, colour.Height);
        });

    private static Plane ColumnMeans(Plane plane)
    {
        var means = new Plane(plane.Width, 1);
        Span<Lanes> sums = means.Vectors(0);
        for (int y = 0; y < plane.Height; y++)
        {
            Span<Lanes> row = plane.Vectors(y);
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] = MulAdd(row[i], Of(1f / plane.Height), sums[i]);
            }
        }

        return means;
    }
}
