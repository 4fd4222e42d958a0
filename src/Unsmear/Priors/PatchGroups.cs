using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Priors;

/// <summary>For each 8x8 patch on a grid, the patches nearby that look most like it.</summary>
internal sealed class PatchGroups
{
    public const int Side = 8,
        Members = 8;

    /// <summary>
    /// How far a member may lie from its group's first patch. Planes must be padded by this much, and a vector more.
    /// </summary>
    public const int Reach = 8;

    private const int OffsetBits = 9,
        OffsetMask = (1 << OffsetBits) - 1;

    private readonly int[] places;

    /// <param name="guide">The picture, padded by <see cref="Reach"/> on every side.</param>
    /// <param name="step">The distance between groups.</param>
    /// <param name="phase">Moves the grid, so that successive rounds use other patches.</param>
    public PatchGroups(Plane guide, int step, int phase)
    {
        (int lastX, int lastY) = (guide.Width - Side - Reach, guide.Height - Side - Reach);
        (Columns, Rows, Step) = (RoundUp(((lastX - Reach) / step) + 3), ((lastY - Reach) / step) + 3, step);
        places = new int[Rows * Columns * Members];
        Work.Each(Rows, row =>
        {
            for (int column = 0; column < Columns; column++)
            {
                (int x, int y) = (
                    Math.Clamp(Reach + (column * step) - (phase % step), Reach, lastX),
                    Math.Clamp(Reach + (row * step) - (3 * phase % step), Reach, lastY)
                );
                Match(guide, (y * guide.Stride) + x, places.AsSpan(((row * Columns) + column) * Members, Members));
            }
        });
    }

    /// <summary>Groups in a row, a whole number of vectors.</summary>
    public int Columns { get; }

    public int Rows { get; }

    public int Step { get; }

    /// <summary>The first floats of the members of sixteen groups in a row, group by group.</summary>
    public ReadOnlySpan<int> Places(int row, int firstColumn) =>
        places.AsSpan(((row * Columns) + firstColumn) * Members, Count * Members);

    private static void Match(Plane guide, int place, Span<int> members)
    {
        // Each lane tries one horizontal offset. A distance's lowest bits carry its offset, so one minimum finds both.
        Span<Vector512<int>> keys = stackalloc Vector512<int>[(2 * Reach) + 1];
        int stride = guide.Stride;
        ref float own = ref guide.Floats[place];
        ref float first = ref guide.Floats.Slice(
            place - (Reach * stride) - Reach,
            (((2 * Reach) + Side - 1) * stride) + Count + Side
        )[0];
        for (int down = 0; down < keys.Length; down++)
        {
            Lanes even = Of(1e-20f),
                odd = Lanes.Zero;
            for (nint row = 0; row < Side * stride; row += stride)
            {
                for (nint x = row; x < row + Side; x += 2)
                {
                    Lanes a =
                        Vector512.LoadUnsafe(ref first, (nuint)((down * stride) + x)) - Of(Unsafe.Add(ref own, x));
                    Lanes b =
                        Vector512.LoadUnsafe(ref first, (nuint)((down * stride) + x + 1))
                        - Of(Unsafe.Add(ref own, x + 1));
                    (even, odd) = (MulAdd(a, a, even), MulAdd(b, b, odd));
                }
            }

            Lanes distance = down == Reach ? (even + odd) & ~Vector512.Equals(Ramp(0), Of(Reach)) : even + odd;
            keys[down] =
                (distance.AsInt32() & Vector512.Create(0x7FFFFFFF & ~OffsetMask))
                | (Vector512<int>.Indices + Vector512.Create(down * Count));
        }

        for (int member = 0, taken = -1; member < members.Length; member++)
        {
            Vector512<int> least = Vector512.Create(int.MaxValue);
            foreach (Vector512<int> key in keys)
            {
                least = Vector512.Min(
                    least,
                    Vector512.ConditionalSelect(Vector512.GreaterThan(key, Vector512.Create(taken)), key, least)
                );
            }

            Vector256<int> half = Vector256.Min(least.GetLower(), least.GetUpper());
            Vector128<int> quarter = Vector128.Min(half.GetLower(), half.GetUpper());
            taken = Math.Min(Math.Min(quarter[0], quarter[1]), Math.Min(quarter[2], quarter[3]));
            members[member] = place + ((((taken & OffsetMask) / Count) - Reach) * stride) + (taken % Count) - Reach;
        }
    }
}
