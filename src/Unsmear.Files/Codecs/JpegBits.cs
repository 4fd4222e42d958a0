using System.Runtime.CompilerServices;

namespace Unsmear.Files;

/// <summary>
/// Steps over the blocks in a stretch of a JPEG's coded data, without decoding them (ITU-T T.81, annexes F and G).
/// </summary>
/// <remarks>
/// A table holds, for every value of the next 16 bits, the length of its code above that code's symbol.
/// </remarks>
internal ref struct JpegBits(ReadOnlySpan<byte> data)
{
    // After the last block an encoder may leave this many bytes of any kind.
    private const int Slack = 64;

    private readonly ReadOnlySpan<byte> data = data;
    private ulong bits;
    private int held,
        at,
        emptyBlocks;

    /// <summary>Whether the data ran out, or held something that no encoder writes.</summary>
    public bool IsLost { get; private set; }

    /// <summary>Whether nothing is left but padding. The last byte is filled up with ones.</summary>
    public readonly bool IsAtEnd
    {
        get
        {
            int fill = held % 8,
                left = (held / 8) + Math.Max(0, data.Length - at);
            bool isFilled = fill == 0 || bits >> (64 - fill) == (1ul << fill) - 1;
            return !IsLost
                && emptyBlocks == 0
                && (
                    left <= 1
                    || !data[^Math.Min(data.Length, left - 1)..].ContainsAnyExcept((byte)0, (byte)0xFF)
                    || (isFilled && left <= Slack)
                );
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Take(int count)
    {
        Refill();
        int value = (int)(bits >> 1 >> (63 - count));
        Drop(count);
        return value;
    }

    /// <summary>
    /// A code, and the bits of the value that follow it. Returns its symbol: a run of zeros above that value's size.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Coefficient(ushort[] table)
    {
        Refill();
        int entry = table[bits >> 48];
        IsLost |= entry == 0;
        Drop((entry >> 8) + (entry & 15));
        return entry & 0xFF;
    }

    public void Block(ushort[] dc, ushort[] ac)
    {
        Coefficient(dc);
        for (int place = 1, symbol; place < 64; place += (symbol >> 4) + 1)
        {
            if (((symbol = Coefficient(ac)) & 15) == 0 && symbol != 0xF0)
            {
                return;
            }
        }
    }

    /// <summary>A progressive scan's part of one block.</summary>
    /// <param name="ac">The table.</param>
    /// <param name="place">The first coefficient.</param>
    /// <param name="last">The last one.</param>
    /// <param name="refines">
    /// Whether an earlier scan had these coefficients. Each that is set then gets one more bit as it is passed.
    /// </param>
    /// <param name="set">Which of the block's coefficients are not zero so far.</param>
    public void Band(ushort[] ac, int place, int last, bool refines, ref ulong set)
    {
        for (; emptyBlocks == 0 && place <= last && !IsLost; place++)
        {
            (int zeros, int size) = Math.DivRem(Coefficient(ac), 16);
            if (size == 0 && zeros < 15)
            {
                emptyBlocks = (1 << zeros) + Take(zeros);
                break;
            }

            for (; place <= last && (IsRefined(set, place, refines) || zeros-- > 0); place++) { }

            IsLost |= size > 0 && (place > last || (refines && size > 1));
            set |= size > 0 ? 1ul << place : 0;
        }

        for (; emptyBlocks > 0 && refines && place <= last; place++)
        {
            IsRefined(set, place, refines);
        }

        emptyBlocks = Math.Max(0, emptyBlocks - 1);
    }

    private bool IsRefined(ulong set, int place, bool refines) => refines && ((set >> place) & 1) == 1 && Take(1) >= 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Refill()
    {
        // A byte of ones is followed by a zero, which is no data.
        for (; held is >= 0 and <= 32 && at < data.Length; held += 8)
        {
            bits |= (ulong)data[at] << (56 - held);
            at += data[at] == 0xFF ? 2 : 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Drop(int count) => (bits, held, IsLost) = (bits << count, held - count, IsLost || held < count);
}
