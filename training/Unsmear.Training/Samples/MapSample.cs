using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using Unsmear.Training.Layers;

namespace Unsmear.Training.Samples;

/// <summary>
/// Samples for <see cref="SmearReader"/>. The targets are each cell's shares of the classes, times its weight.
/// </summary>
internal static class MapSample
{
    private const int Cell = SmearReader.Cell;

    public static Sample Of(LayeredShot shot, int side, Random random)
    {
        Plane whole = MaskedImage.Luma(shot.Taken),
            weights = SmearReader.Detail(whole);
        Box box = Enumerable
            .Range(0, 2)
            .Select(_ => new Box(random.Next(whole.Width - side + 1), random.Next(whole.Height - side + 1), side, side))
            .MaxBy(each => weights.Crop(each.X / 4, each.Y / 4, side / 4, side / 4).Mean());
        Plane[] targets = [.. Enumerable.Range(0, SmearClasses.Count).Select(_ => new Plane(side / Cell, side / Cell))];
        var shares = new float[SmearClasses.Count];
        for (int cell = 0; cell < targets[0].Area; cell++)
        {
            // With its strides, the network's cell lies about the pixel at its multiple of eight.
            (int x, int y) = (cell % targets[0].Width, cell / targets[0].Width);
            Array.Clear(shares);
            for (int sample = 0; sample < 4; sample++)
            {
                (int left, int top) = (box.X + (x * Cell), box.Y + (y * Cell));
                SmearClasses.Spread(
                    shot.Smears[Math.Max(0, left - 2 + (sample % 2 * 4)), Math.Max(0, top - 2 + (sample / 2 * 4))],
                    weights[left / 4, top / 4] / 4,
                    shares
                );
            }

            for (int index = 0; index < shares.Length; index++)
            {
                if (shares[index] > 0)
                {
                    targets[index][x, y] = shares[index];
                }
            }
        }

        return new Sample(SmearReader.Inputs(whole.Crop(box)), targets);
    }
}
