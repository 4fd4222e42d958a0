using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using Unsmear.Training.Photography;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Samples;

/// <summary>
/// Samples for <see cref="SmearGate"/>. The targets are each cell's weight, the share of it that moved, and the
/// direction of its smear as a doubled angle. The direction is never used, but asking for it teaches faster.
/// </summary>
internal static class GateSample
{
    private const int Cell = SmearGate.Cell;

    public static Sample Of(Photograph shot, int side, Random random)
    {
        // Most parts have moved all over or not at all, and a rim teaches more.
        Box box = Enumerable
            .Range(0, random.Next(1, 4))
            .Select(_ => new Box(Start(shot.Taken.Width), Start(shot.Taken.Height), side, side))
            .MinBy(each => Math.Abs(shot.Moved.Crop(each).Mean() - 0.5));
        (Plane grey, Plane x, Plane y) = (
            MaskedImage.Luma(shot.Taken.Crop(box).Planes),
            shot.Smears.X.Crop(box),
            shot.Smears.Y.Crop(box)
        );
        Plane squares = x.Map(y, (a, b) => (a * a) + (b * b) + Lane.Of(1e-3f)),
            moved = squares.Map(square => Clamp(Sqrt(square) - Lane.Of(2), 0, 1)),
            share = moved.Map(squares, (v, square) => v / square);
        return new Sample(
            SmearGate.Inputs(grey),
            [
                SmearGate.DetailOf(grey),
                Cells(moved),
                Cells(x.Map(y, share, (a, b, by) => ((a * a) - (b * b)) * by)),
                Cells(x.Map(y, share, (a, b, by) => a * b * by * 2)),
            ]
        );

        int Start(int length) => random.Next(length - side + 1);

        // With its strides, the network's cell lies about the pixel at its multiple of eight.
        Plane Cells(Plane plane) => plane.Window(-Cell / 2, -Cell / 2, side, side).Pooled(Cell);
    }
}
