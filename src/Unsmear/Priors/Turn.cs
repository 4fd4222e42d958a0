using Unsmear.Blurs;

namespace Unsmear.Priors;

/// <summary>A way to lay a picture before the network: mirrored, and then perhaps with its columns as rows.</summary>
internal readonly record struct Turn(bool MirrorsAcross, bool MirrorsDown, bool Transposes)
{
    /// <summary>The same turned half round, which leaves a straight smear as it is.</summary>
    public Turn UpsideDown => new(!MirrorsAcross, !MirrorsDown, Transposes);

    /// <summary>
    /// Brings a smear to between 0 and 45° below the rows. A small network that need know only those knows them better.
    /// </summary>
    public static Turn For(Smear smear) => new(false, smear.X * smear.Y < 0, Math.Abs(smear.Y) > Math.Abs(smear.X));

    /// <summary>
    /// Where a part of a periodic plane lies after the turn: pixel (u, v) is <c>plane.Floats[Along[u] + Down[v]]</c>.
    /// Both lists start a rim before the part, and end a rim after it.
    /// </summary>
    public (int[] Along, int[] Down) Places(Plane plane, Box part, int rim)
    {
        int[] columns = Axis(part.X, part.Width, plane.Width, 1, MirrorsAcross),
            rows = Axis(part.Y, part.Height, plane.Height, plane.Stride, MirrorsDown);
        return Transposes ? (rows, columns) : (columns, rows);

        int[] Axis(int start, int length, int period, int step, bool mirrored) =>
            [
                .. Enumerable
                    .Range(-rim, length + (2 * rim))
                    .Select(i => PlaneLayout.Wrap(start + (mirrored ? length - 1 - i : i), period) * step),
            ];
    }
}
