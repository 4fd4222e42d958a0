using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Lettering;

/// <summary>
/// Says where a picture holds text or a code, however blurred, and how large it is. It reads nothing.
/// </summary>
internal static class TextDetector
{
    /// <summary>The side of the cells that it answers for, in pixels.</summary>
    public const int Cell = 8;

    /// <summary>
    /// The units that it finds, in pixels. A unit is a code's module, or an eighth of a capital's height.
    /// </summary>
    public const double LeastUnit = 1.6,
        GreatestUnit = 5.6;

    private static readonly Lazy<Network> Shipped = new(Load);

    public static Network Trained => Shipped.Value;

    /// <summary>Its first channel is the log odds of text, and its second the unit's logarithm.</summary>
    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(16, 5, Stride: 2),
        new(32, Stride: 2),
        new(32),
        new(64, Stride: 2),
        new(64),
        new(64, Dilation: 2) { Adds = 3 },
        new(64, Dilation: 3) { Adds = 5 },
        new(16, 1),
    ];

    /// <summary>For each cell, the chance of text, and the logarithm of its unit.</summary>
    public static (Plane Chance, Plane LogUnit) Read(Plane grey)
    {
        (int across, int down) = ((grey.Width + Cell - 1) / Cell, (grey.Height + Cell - 1) / Cell);
        (Plane odds, Plane units) = (new Plane(across, down), new Plane(across, down));
        using Recycling scope = Recycling.Open();
        Trained.Stream(Views(grey), Take);
        return (odds.Set(odds, LaneMath.Logistic), units);

        void Take(Features answers, int y)
        {
            for (int x = 0; x < across; x++)
            {
                (odds[x, y], units[x, y]) = (answers.Cell(x, y)[0], answers.Cell(x, y)[1]);
            }
        }
    }

    /// <summary>What it is shown: the detail over the contrast around it, and that contrast.</summary>
    public static Plane[] Views(Plane grey)
    {
        Plane detail = grey.Map(grey.BoxMean(12), (v, around) => v - around),
            contrast = detail.Map(Square).BoxMean(16).Map(energy => Sqrt(Max(energy, 0)) + Of(0.004f));
        return
        [
            detail.Map(contrast, (v, by) => v / by),
            contrast.Map(v => MulAdd(LaneMath.Log(v), Of(0.3f), Lanes.One)),
        ];
    }

    private static Network Load() => new(Stages, Weights.Embedded("detector.weights"));
}
