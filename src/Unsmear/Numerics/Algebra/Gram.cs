using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>The dot products of every pair of a few rows, which are filled and added up a chunk at a time.</summary>
internal readonly ref struct Gram
{
    /// <summary>The vectors in a row. Twenty such rows fit the first-level cache.</summary>
    public const int Chunk = 16;

    // Four rows against two make eight sums, which keep both multipliers busy and leave registers for the rows.
    private const int Tall = 4,
        Wide = 2;

    private readonly int count;
    private readonly Span<Lanes> rows;
    private readonly Span<Vector<float>> sums;

    /// <summary>Zero sums, in the thread's second scratch memory.</summary>
    public Gram(int count)
    {
        this.count = (count + Tall - 1) / Tall * Tall;
        Span<Lanes> all = Scratch<Lanes>.TakeSecond(this.count * (Chunk + this.count));
        rows = all[..(this.count * Chunk)];
        sums = MemoryMarshal.Cast<Lanes, Vector<float>>(all[rows.Length..])[..(this.count * this.count)];
        rows[(count * Chunk)..].Clear();
        sums.Clear();
    }

    /// <summary>The sum so far for row i and a row j that is not after it.</summary>
    public float this[int i, int j] => Vector.Sum(sums[(i * count) + j]);

    public Span<Lanes> Row(int row) => rows.Slice(row * Chunk, Chunk);

    /// <summary>Adds the products of this many vectors of each row.</summary>
    public void Add(int length)
    {
        for (int i = 0; i < count; i += Tall)
        {
            for (int j = 0; j < i + Tall; j += Wide)
            {
                AddBlock(
                    ref Unsafe.As<Lanes, float>(ref rows[i * Chunk]),
                    ref Unsafe.As<Lanes, float>(ref rows[j * Chunk]),
                    length,
                    sums[((i * count) + j)..]
                );
            }
        }
    }

    private void AddBlock(ref float tall, ref float wide, int length, Span<Vector<float>> to)
    {
        const nuint Step = Chunk * Lane.Count;
        Vector<float> a0 = to[0],
            a1 = to[1],
            b0 = to[count],
            b1 = to[count + 1];
        Vector<float> c0 = to[2 * count],
            c1 = to[(2 * count) + 1],
            d0 = to[3 * count],
            d1 = to[(3 * count) + 1];
        for (int left = length * Lane.Count; left > 0; left -= Vector<float>.Count)
        {
            Vector<float> first = Vector.LoadUnsafe(ref wide),
                second = Vector.LoadUnsafe(ref wide, Step),
                value = Vector.LoadUnsafe(ref tall);
            (a0, a1) = (Vector.MultiplyAddEstimate(value, first, a0), Vector.MultiplyAddEstimate(value, second, a1));
            value = Vector.LoadUnsafe(ref tall, Step);
            (b0, b1) = (Vector.MultiplyAddEstimate(value, first, b0), Vector.MultiplyAddEstimate(value, second, b1));
            value = Vector.LoadUnsafe(ref tall, 2 * Step);
            (c0, c1) = (Vector.MultiplyAddEstimate(value, first, c0), Vector.MultiplyAddEstimate(value, second, c1));
            value = Vector.LoadUnsafe(ref tall, 3 * Step);
            (d0, d1) = (Vector.MultiplyAddEstimate(value, first, d0), Vector.MultiplyAddEstimate(value, second, d1));
            tall = ref Unsafe.Add(ref tall, Vector<float>.Count);
            wide = ref Unsafe.Add(ref wide, Vector<float>.Count);
        }

        (to[0], to[1], to[count], to[count + 1]) = (a0, a1, b0, b1);
        (to[2 * count], to[(2 * count) + 1], to[3 * count], to[(3 * count) + 1]) = (c0, c1, d0, d1);
    }
}
