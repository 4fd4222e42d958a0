using Unsmear.Blurs;

namespace Unsmear.Fusion;

/// <summary>
/// Takes the place (x, y) to (A·x + B·y + C, D·x + E·y + F) / (G·x + H·y + 1), as a change of viewpoint does to a flat
/// thing. Pixels lie at whole numbers.
/// </summary>
internal readonly record struct Homography(
    double A,
    double B,
    double C,
    double D,
    double E,
    double F,
    double G,
    double H
)
{
    public static Homography Same { get; } = Shift(default);

    public Homography Inverse =>
        Normalised([
            E - (F * H),
            (C * H) - B,
            (B * F) - (C * E),
            (F * G) - D,
            A - (C * G),
            (C * D) - (A * F),
            (D * H) - (E * G),
            (B * G) - (A * H),
            (A * E) - (B * D),
        ]);

    /// <summary>The matrix, row by row.</summary>
    public double[] Matrix => [A, B, C, D, E, F, G, H, 1];

    public static Homography Shift(Smear by) => new(1, 0, by.X, 0, 1, by.Y, 0, 0);

    public static Homography Scaling(double factor) => new(factor, 0, 0, 0, factor, 0, 0, 0);

    /// <summary>From a grid laid over a box, with cells of this many pixels a side, to the picture.</summary>
    public static Homography OfGrid(Box box, double cell) =>
        Scaling(cell).Then(Shift(new Smear(box.X + ((cell - 1) / 2), box.Y + ((cell - 1) / 2))));

    public Homography Then(Homography next)
    {
        (double[] first, double[] second) = (Matrix, next.Matrix);
        return Normalised([
            .. Enumerable
                .Range(0, 9)
                .Select(i => Enumerable.Range(0, 3).Sum(k => second[(i / 3 * 3) + k] * first[(3 * k) + (i % 3)])),
        ]);
    }

    public Smear Of(Smear place) =>
        new Smear((A * place.X) + (B * place.Y) + C, (D * place.X) + (E * place.Y) + F)
        * (1 / ((G * place.X) + (H * place.Y) + 1));

    /// <summary>What becomes of a small move about a place.</summary>
    public Smear OfMove(Smear move, Smear place) => Of(place + (move * 0.5)) - Of(place - (move * 0.5));

    /// <summary>The box around what becomes of a box.</summary>
    public Box Of(Box box)
    {
        const double Farthest = 1e7;
        Homography map = this;
        Smear[] corners =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i => map.Of(new Smear(box.X + (i % 2 * (box.Width - 1)), box.Y + (i / 2 * (box.Height - 1))))),
        ];
        (int left, int top) = (Whole(corners.Min(each => each.X)), Whole(corners.Min(each => each.Y)));
        (int right, int bottom) = (Whole(corners.Max(each => each.X)), Whole(corners.Max(each => each.Y)));
        return new Box(left, top, right - left + 1, bottom - top + 1);

        static int Whole(double place) => (int)Math.Round(Math.Clamp(place, -Farthest, Farthest));
    }

    /// <summary>How many times as long things about a place become; NaN where they are turned over.</summary>
    public double ScaleAt(Smear place)
    {
        (Smear across, Smear down) = (OfMove(new Smear(1, 0), place), OfMove(new Smear(0, 1), place));
        return Math.Sqrt((across.X * down.Y) - (across.Y * down.X));
    }

    /// <summary>By how many degrees things about a place are turned, anticlockwise on screen.</summary>
    public double TurnAt(Smear place)
    {
        (Smear across, Smear down) = (OfMove(new Smear(1, 0), place), OfMove(new Smear(0, 1), place));
        return double.Atan2Pi(down.X - across.Y, across.X + down.Y) * 180;
    }

    private static Homography Normalised(double[] m) =>
        new(m[0] / m[8], m[1] / m[8], m[2] / m[8], m[3] / m[8], m[4] / m[8], m[5] / m[8], m[6] / m[8], m[7] / m[8]);
}
