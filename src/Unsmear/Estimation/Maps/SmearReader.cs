using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// A network that reads the smear every eight pixels, as odds on <see cref="SmearClasses"/>. It is trained on the
/// simulated camera's layers, and sees about 150 px around each place. It is right to a tenth or two of the length, and
/// only proposes.
/// </summary>
internal static class SmearReader
{
    public const string WeightsName = "reader.weights";

    /// <summary>Pixels from one answer to the next.</summary>
    public const int Cell = 8;

    // Slopes that are fainter than this are not raised to the size of the others.
    private const float Faint = 0.004f;

    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(32, Size: 5, Stride: 2),
        new(48, Stride: 2),
        new(48) { Adds = 1 },
        new(64, Stride: 2),
        new(64) { Adds = 3 },
        new(64, Dilation: 2) { Adds = 4 },
        new(64, Dilation: 4) { Adds = 5 },
        new(64) { Adds = 6 },
        new(RoundUp(SmearClasses.Count), Size: 1),
    ];

    public static Network Trained => field ??= new Network(Stages, Weights.Embedded(WeightsName));

    /// <summary>
    /// For every fourth pixel, from a tenth to 1: how much contrast there is around it. A flat place's smear cannot be
    /// seen.
    /// </summary>
    public static Plane Detail(Plane grey)
    {
        const float FullContrast = 0.03f,
            Least = 0.1f;
        Plane coarse = grey.Pooled(4);
        return coarse
            .Map(coarse.Gaussian(2), (v, around) => Abs(v - around))
            .Gaussian(2)
            .Map(v => Clamp(v / FullContrast, Least, 1));
    }

    /// <summary>The slopes across and down over their usual size nearby, and the log of that size.</summary>
    public static Plane[] Inputs(Plane grey) =>
        Recycling.Only(() =>
        {
            Plane across = grey.Window(1, 0, grey.Width, grey.Height),
                down = grey.Window(0, 1, grey.Width, grey.Height);
            Plane energy = grey.Map(across, down, (here, right, below) => Square(right - here) + Square(below - here));
            Plane usual = energy.Gaussian(2.4).Map(v => Sqrt(v + Of(Faint * Faint)));
            return (Plane[])
                [
                    across.Set(across, grey, usual, (next, here, size) => (next - here) / size),
                    down.Set(down, grey, usual, (next, here, size) => (next - here) / size),
                    usual.Set(usual, size => LaneMath.Log(size / Faint) * 0.3f),
                ];
        });
}
