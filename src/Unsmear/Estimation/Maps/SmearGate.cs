using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// The first stage of the smear map: a small network that says where anything may have moved, so that the dear windows
/// of the second stage are spent only there.
/// </summary>
internal sealed class SmearGate
{
    public const string WeightsName = "gate.weights";

    /// <summary>Pixels from one answer to the next.</summary>
    public const int Cell = 8;

    // A larger picture is read at a reduced size.
    private const double LargestArea = 2.4e6;

    // Slopes that are fainter than this are not raised to the size of the others.
    private const float Faint = 0.004f;

    private readonly Box picture;

    public SmearGate(MaskedImage image)
    {
        (Plane grey, Readings) = (image.Grey, image.Notes<MapReadings>());
        int most = Math.Max(1, Math.Min(grey.Width, grey.Height) / SmearMap.SmallestSide);
        (picture, Factor) = (grey.Bounds, Math.Min((int)Math.Ceiling(Math.Sqrt(grey.Area / LargestArea)), most));
        Grey = grey.Pooled(Factor);

        // The network's answers lie at the cells' corners.
        Moved = Readings.Moved ??= Recycling.Only(() =>
            Trained.FirstChannel(Inputs(Grey)).Shifted(-0.5, -0.5).Map(LaneMath.Logistic).Lasting()
        );
        Detail = Recycling.Only(() => DetailOf(Grey).Shifted(-0.5, -0.5).Map(v => Clamp(v, 0.05f, 1)));
    }

    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(16, Size: 5, Stride: 2),
        new(32, Stride: 2),
        new(48, Stride: 2),
        new(48, Dilation: 2) { Adds = 2 },
        new(48, Dilation: 3) { Adds = 3 },
        new(16, Size: 1),
    ];

    public static Network Trained => field ??= new Network(Stages, Weights.Embedded(WeightsName));

    public MapReadings Readings { get; }

    /// <summary>By how much the picture was reduced.</summary>
    public int Factor { get; }

    /// <summary>The reduced picture.</summary>
    public Plane Grey { get; }

    /// <summary>For each cell, the chance that it moved.</summary>
    public Plane Moved { get; }

    /// <summary>For each cell, up to 1: how much there is to read.</summary>
    public Plane Detail { get; }

    /// <summary>For each cell, how much a window around it is worth reading; 1 in some boxes of the picture.</summary>
    public Plane Open(IEnumerable<Box> suspects)
    {
        Plane open = Moved
            .Map(Detail, (a, b) => a * b)
            .BoxMean(2)
            .Map(Detail.BoxMean(2), (sum, weight) => sum / weight);
        foreach (Box cells in suspects.Select(CellsOf).Where(cells => cells.Area > 0))
        {
            open.Paste(new Plane(cells.Width, cells.Height).Fill(1), cells.X, cells.Y);
        }

        return open;
    }

    /// <summary>The cell that is nearest to a place in the picture.</summary>
    public (int X, int Y) CellAt(Smear place) =>
        (
            Math.Clamp((int)place.X / (Cell * Factor), 0, Moved.Width - 1),
            Math.Clamp((int)place.Y / (Cell * Factor), 0, Moved.Height - 1)
        );

    /// <summary>The share of each cell that a shape covers.</summary>
    public Plane InCells(RegionProposal shape) =>
        Recycling.Only(() =>
        {
            (Box cells, int side) = (CellsOf(shape.Box), Cell * Factor);
            Plane own = shape.HintOver(
                new Box(cells.X * side, cells.Y * side, cells.Width * side, cells.Height * side)
            );
            return Moved.Blank().Paste(own.Pooled(side), cells.X, cells.Y);
        });

    /// <summary>The shape that is marked within a box of cells.</summary>
    public RegionProposal InPixels(Plane marks, Box cells, Smear smear)
    {
        (cells, int side) = (cells.Within(marks.Bounds), Cell * Factor);
        Box box = new Box(cells.X * side, cells.Y * side, cells.Width * side, cells.Height * side).Within(picture);
        return new RegionProposal(
            box,
            Recycling.Only(() =>
            {
                Plane hint = marks.Crop(cells).Gaussian(0.6).Scaled(side, box.Width, box.Height);
                return hint.Set(hint, v => Clamp(v, 0, 1));
            }),
            smear
        );
    }

    /// <summary>
    /// For each cell, from a tenth to 1: how much contrast there is around it. A flat place's smear cannot be seen.
    /// </summary>
    public static Plane DetailOf(Plane grey) =>
        Recycling.Only(() =>
        {
            const float FullContrast = 0.03f,
                Least = 0.1f;
            Plane coarse = grey.Pooled(Cell / 2);
            return coarse
                .Map(coarse.Gaussian(2), (v, around) => Abs(v - around))
                .Gaussian(2)
                .Map(v => Clamp(v / FullContrast, Least, 1))
                .Window(-1, -1, 2 * Cells(grey.Width), 2 * Cells(grey.Height))
                .Pooled(2);

            static int Cells(int side) => (side + Cell - 1) / Cell;
        });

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

    private Box CellsOf(Box box)
    {
        ((int left, int top), (int right, int bottom)) = (
            CellAt(new(box.X, box.Y)),
            CellAt(new(box.Right - 1, box.Bottom - 1))
        );
        return new Box(left, top, right + 1 - left, bottom + 1 - top);
    }
}
