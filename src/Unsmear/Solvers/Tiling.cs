using Unsmear.Imaging;

namespace Unsmear.Solvers;

/// <summary>
/// Restores a large picture in overlapping tiles, so that memory is bounded by the tiles. Each tile treats the scene
/// around it as unknown, as the whole frame does. Its doubtful rim is dropped, and neighbours fade into each other.
/// </summary>
internal sealed class Tiling
{
    private const int Fade = 8;

    // About what a solver holds for each sample of a tile, and the share of the machine's memory that tiles may take.
    private const long BytesASample = 80;
    private const double MemoryShare = 0.25;

    private readonly MaskedImage image;
    private readonly (int X, int Y) rim;
    private readonly int[] cutsX,
        cutsY;
    private readonly Dictionary<int, Plane[]> waiting = [];
    private readonly Stack<Plane[]> spare = [];
    private readonly Recycling? home = Recycling.Current;
    private int laid;

    private Tiling(MaskedImage image, (double X, double Y) reach, int side)
    {
        // A smear's ghosts echo at multiples of its length; by the second they are under the noise.
        (this.image, rim) = (image, ((int)(4 * reach.X) + 24 + Fade, (int)(4 * reach.Y) + 24 + Fade));
        (cutsX, cutsY) = (Cuts(image.Bounds.Width, side, rim.X), Cuts(image.Bounds.Height, side, rim.Y));
    }

    private int Columns => cutsX.Length - 1;

    private int Count => Columns * (cutsY.Length - 1);

    /// <param name="image">The picture. If it is expendable, the result takes its place.</param>
    /// <param name="reach">How far the blur spreads light.</param>
    /// <param name="side">The longest side that a tile's own part should have, unless the blur calls for more.</param>
    /// <param name="solve">Restores the part of the picture that it is given, and is told where that lies.</param>
    /// <param name="progress">Told the share of tiles that are done.</param>
    public static Plane[] Solve(
        MaskedImage image,
        (double X, double Y) reach,
        int side,
        Func<MaskedImage, Box, Plane[]> solve,
        Action<double>? progress
    )
    {
        var tiling = new Tiling(image, reach, side);
        return tiling.Count == 1
            ? Recycling.Only(() => solve(image.Crop(image.Bounds), image.Bounds))
            : tiling.Solve(solve, progress);
    }

    // The first and the last tile have a rim on one side only, and own more instead, so that all see as much.
    private static int[] Cuts(int length, int side, int rim)
    {
        side = Math.Max(side, 3 * rim);
        int shared = length - (2 * rim),
            count = length <= side ? 1 : Math.Max(2, (shared + side - 1) / side);
        return [0, .. Enumerable.Range(1, count - 1).Select(i => rim + (int)((long)i * shared / count)), length];
    }

    private static float Share(int position, bool fadesIn, bool fadesOut, int length) =>
        (fadesIn ? Math.Min((position + 0.5f) / (2 * Fade), 1) : 1)
        * (fadesOut ? Math.Min((length - 0.5f - position) / (2 * Fade), 1) : 1);

    private Plane[] Solve(Func<MaskedImage, Box, Plane[]> solve, Action<double>? progress)
    {
        Plane[] result = image.IsExpendable
            ? image.Colours
            : Array.ConvertAll(image.Colours, colour => Plane.Unset(colour.Width, colour.Height));
        var isRead = new bool[Count];
        long bytes = BytesASample * result.Length * Around(0, rim.X, rim.Y).Area;

        // A tile for each core is quickest. With too few tiles for that, or too little memory, all cores work on each
        // in turn.
        bool areAbreast =
            Count >= Work.Threads
            && Work.Threads * bytes < MemoryShare * GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        Work.Each(areAbreast ? Count : 0, Tile);
        Enumerable.Range(0, areAbreast ? 0 : Count).ToList().ForEach(Tile);
        return result;

        void Tile(int index)
        {
            using Recycling scope = Recycling.Open();
            Box seen = Around(index, rim.X, rim.Y),
                kept = Around(index, Fade, Fade).Moved(-seen.X, -seen.Y);
            MaskedImage tile = image.Tile(seen, kept);
            Volatile.Write(ref isRead[index], true);
            Plane[] planes = Recycling.Only(() => solve(tile, seen));
            lock (waiting)
            {
                Hold(index, planes, kept);

                // Tiles are laid in order, so that rounding does not depend on the threads, and not over input that is
                // yet to be read.
                for (
                    ;
                    waiting.ContainsKey(laid)
                        && !(
                            image.IsExpendable && isRead.AsSpan(..Math.Min(Count, laid + Columns + 2)).Contains(false)
                        );
                    laid++
                )
                {
                    Lay(laid, result);
                }

                progress?.Invoke((double)(laid + waiting.Count) / Count);
            }
        }
    }

    private Box Around(int index, int across, int down)
    {
        (int row, int column) = Math.DivRem(index, Columns);
        var own = new Box(cutsX[column], cutsY[row], cutsX[column + 1] - cutsX[column], cutsY[row + 1] - cutsY[row]);
        return own.Grown(across, down).Within(image.Bounds);
    }

    private void Hold(int index, Plane[] planes, Box kept)
    {
        waiting[index] = spare.TryPop(out Plane[]? free)
            ? free
            : Recycling.Within(home, () =>
                Array.ConvertAll(planes, _ => Plane.Unset(cutsX[1] + 1 + (2 * Fade), cutsY[1] + 1 + (2 * Fade)))
            );
        foreach ((Plane from, Plane to) in planes.Zip(waiting[index]))
        {
            Work.Rows(kept.Width, kept.Height, y => from.Row(kept.Y + y).Slice(kept.X, kept.Width).CopyTo(to.Row(y)));
        }
    }

    private void Lay(int index, Plane[] result)
    {
        (Box box, Box whole) = (Around(index, Fade, Fade), image.Bounds);
        (bool left, bool top, bool right, bool bottom) = (
            box.X > 0,
            box.Y > 0,
            box.Right < whole.Right,
            box.Bottom < whole.Bottom
        );
        waiting.Remove(index, out Plane[]? tile);
        foreach ((Plane part, Plane target) in tile!.Zip(result))
        {
            Work.Rows(box.Width, box.Height, y =>
            {
                // Only the tiles above and to the left have been here.
                Span<float> from = part.Row(y)[..box.Width],
                    to = target.Row(box.Y + y).Slice(box.X, box.Width);
                (float down, int shared) = (
                    Share(y, top, bottom, box.Height),
                    top && y < 2 * Fade ? box.Width
                    : left ? 2 * Fade
                    : 0
                );
                for (int x = 0; x < to.Length; x++)
                {
                    if (down == 1 && x == 2 * Fade && to.Length > 4 * Fade)
                    {
                        from[x..^(2 * Fade)].CopyTo(to[x..]);
                        x = to.Length - (2 * Fade);
                    }

                    to[x] = (from[x] * down * Share(x, left, right, box.Width)) + (x < shared ? to[x] : 0);
                }
            });
        }

        spare.Push(tile!);
    }
}
