using Unsmear.Blurs;

namespace Unsmear.Priors;

/// <summary>A way to lay a picture before the network: mirrored, and then perhaps with its columns as rows.</summary>
internal readonly record struct Turn(bool MirrorsAcross, bool MirrorsDown, bool Transposes)
{
    // Between them these put a pixel in each place of a cell, and of a cell of twice the size.
    private static readonly (int, int)[] Shifts = [(0, 0), (1, 1), (2, 3), (3, 2), (1, 0), (0, 1), (3, 3), (2, 2)];

    /// <summary>How many pixels more lie before the picture, which moves it against the network's cells.</summary>
    public (int Along, int Down) Shift { get; private init; }

    /// <summary>The same turned half round, which leaves a straight smear as it is.</summary>
    public Turn UpsideDown => new(!MirrorsAcross, !MirrorsDown, Transposes);

    /// <summary>
    /// Brings a smear to between 0 and 45° below the rows. A small network that need know only those knows them better.
    /// </summary>
    public static Turn For(Smear smear) => new(false, smear.X * smear.Y < 0, Math.Abs(smear.Y) > Math.Abs(smear.X));

    /// <summary>One of eight ways to show the same picture, in each of which the network errs differently.</summary>
    public Turn Varied(int way) => (way % 2 == 0 ? this : UpsideDown) with { Shift = Shifts[way % Shifts.Length] };

    /// <summary>
    /// Where a part of a periodic plane lies after the turn: pixel (u, v) is <c>plane.Floats[Along[u] + Down[v]]</c>.
    /// Both lists start a rim and the shift before the part, and end a rim after it.
    /// </summary>
    public (int[] Along, int[] Down) Places(Plane plane, Box part, int rim)
    {
        (int left, int above) = Transposes ? (Shift.Down, Shift.Along) : Shift;
        int[] columns = Axis(part.X, part.Width, plane.Width, 1, MirrorsAcross, left),
            rows = Axis(part.Y, part.Height, plane.Height, plane.Stride, MirrorsDown, above);
        return Transposes ? (rows, columns) : (columns, rows);

        int[] Axis(int start, int length, int period, int step, bool mirrored, int shift) =>
            [
                .. Enumerable
                    .Range(-rim - shift, length + (2 * rim) + shift)
                    .Select(i => PlaneLayout.Wrap(start + (mirrored ? length - 1 - i : i), period) * step),
            ];
    }
}
