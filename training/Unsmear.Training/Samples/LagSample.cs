using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Imaging;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Samples;

/// <summary>Samples for the <see cref="LagEstimator"/> that reads scenes.</summary>
internal static class LagSample
{
    /// <summary>Stands for a defocus that is not known.</summary>
    public const float Unknown = -1;

    private const int Side = LagMap.Window,
        Places = 12,
        Cell = 4;

    // The smears that count lie about this many pixels from the window's middle.
    private const double Spread = 10;

    /// <summary>A window's features, and a row for each of some places near its middle: the smear there.</summary>
    public static Sample Of(Photograph shot, Random random)
    {
        int factor = random.Pick((3, 1), (1, 2));

        // Blank windows teach little, and there are too many still ones.
        (Box box, Plane window) = Enumerable
            .Range(0, 2)
            .Select(_ => new Box(Start(shot.Taken.Width), Start(shot.Taken.Height), factor * Side, factor * Side))
            .Select(each => (Box: each, Grey: MaskedImage.Luma(shot.Taken.Crop(each).Planes)))
            .Select(each => (each.Box, Grey: each.Grey.Pooled(factor)))
            .MaxBy(each =>
                each.Grey.Deviation()
                * (shot.Smears[(int)each.Box.Middle.X, (int)each.Box.Middle.Y].Length > Lags.Shortest ? 2 : 1)
            );

        // A flat place's smear cannot be seen, and does not matter.
        Plane slopes = window.Gaussian(1).GradientEnergy().Pooled(Cell);
        (double, Smear)[] cells =
        [
            .. from y in Enumerable.Range(0, slopes.Height)
            from x in Enumerable.Range(0, slopes.Width)
            let place = new Smear(x + 0.5, y + 0.5) * Cell
            let distance = (place - new Smear(Side / 2, Side / 2)).Length / Spread
            where distance < 2.5
            select (
                (Math.Sqrt(slopes[x, y]) + 0.002) * Math.Exp(-distance * distance / 2),
                shot.Smears[box.X + (int)(place.X * factor), box.Y + (int)(place.Y * factor)] * (1.0 / factor)
            ),
        ];
        var truth = new Plane(3, Places);
        for (int row = 0; row < Places; row++)
        {
            Smear smear = random.Pick(cells);
            (truth[0, row], truth[1, row], truth[2, row]) = ((float)smear.X, (float)smear.Y, Unknown);
        }

        return new Sample(LagFeatures.Of(window), [truth]);

        int Start(int length) => random.Next(length - (factor * Side) + 1);
    }
}
