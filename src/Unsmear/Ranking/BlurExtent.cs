using Unsmear.Estimation.Maps;
using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Ranking;

/// <summary>
/// Measures how large a picture's blur is, whatever its shape and whatever the picture shows, without finding it. A
/// small network reads a few patches, and says at each place how far it should be believed.
/// </summary>
internal static class BlurExtent
{
    public const string WeightsName = "extent.weights";

    /// <summary>The side of a patch.</summary>
    public const int Patch = 64;

    // So many patches lie along each side of the picture, at most.
    private const int MostPatches = 4;

    // Each patch is also shown with its surroundings, shrunk by this factor, in which a long blur is short.
    private const int Shrink = 3;

    // Contrast is compared on cells of this size, which hardly show a blur.
    private const int Cell = 8;

    /// <summary>Its first answer is the log of one more than the extent, and its second the log of a weight.</summary>
    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(16, Size: 5, Stride: 2),
        new(32, Stride: 2),
        new(48, Stride: 2),
        new(48, Dilation: 2) { Adds = 2 },
        new(16, Size: 1),
    ];

    public static Network Trained => field ??= new Network(Stages, Weights.Embedded(WeightsName));

    /// <summary>The length in pixels of the straight smear that is spread as widely.</summary>
    public static double Of(Plane luma)
    {
        using Recycling scope = Recycling.Open();
        Features said = Trained.Run(Inputs(luma, MostPatches));
        Plane odds = said.Channel(1);
        float greatest = odds.Range().Greatest;
        Plane weights = odds.Map(v => LaneMath.Exp(Max(v - Lane.Of(greatest), -30)));
        return Math.Max(0, Math.Exp(said.Channel(0).MeanProduct(weights) / weights.Mean()) - 1);
    }

    /// <summary>
    /// The patch with most contrast in each part of a picture, side by side, as the gate would see them.
    /// </summary>
    public static Plane[] Inputs(Plane luma, int mostPatches) =>
        Recycling.Only(() =>
        {
            const int Cells = Patch / Cell;
            (int columns, int rows) = (Patches(luma.Width), Patches(luma.Height));
            Plane contrast = luma.Pooled(Cell).GradientEnergy().Map(v => Sqrt(Sqrt(v))).BoxMean((Cells / 2) - 1),
                shrunk = luma.Pooled(Shrink),
                fine = Plane.Unset(columns * Patch, rows * Patch),
                coarse = fine.Blank();
            for (int i = 0; i < columns * rows; i++)
            {
                (int row, int column) = Math.DivRem(i, columns);
                (int left, int top, float most) = (0, 0, -1);
                for (int y = row * contrast.Height / rows; y < (row + 1) * contrast.Height / rows; y++)
                {
                    Span<float> values = contrast.Row(y);
                    for (int x = column * values.Length / columns; x < (column + 1) * values.Length / columns; x++)
                    {
                        (left, top, most) = values[x] > most ? (x, y, values[x]) : (left, top, most);
                    }
                }

                Copy(luma, left * Cell, top * Cell, fine, column, row);
                Copy(shrunk, left * Cell / Shrink, top * Cell / Shrink, coarse, column, row);
            }

            return (Plane[])[.. SmearGate.Inputs(fine), .. SmearGate.Inputs(coarse)];

            int Patches(int side) => Math.Clamp((side + (Patch / 2)) / Patch, 1, mostPatches);
        });

    private static void Copy(Plane from, int x, int y, Plane sheet, int column, int row)
    {
        sheet.Paste(
            from.MirroredWindow(Start(x, from.Width), Start(y, from.Height), Patch, Patch),
            column * Patch,
            row * Patch
        );

        static int Start(int middle, int side) => Math.Clamp(middle - (Patch / 2), 0, Math.Max(0, side - Patch));
    }
}
