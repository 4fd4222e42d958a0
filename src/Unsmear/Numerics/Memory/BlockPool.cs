namespace Unsmear.Numerics;

/// <summary>
/// Blocks that wait to be used again, cut from large slabs. The collector takes the pool once no scope holds it.
/// </summary>
internal sealed class BlockPool
{
    /// <summary>The most floats in a block: a 4K frame with its margins.</summary>
    public const int SlabFloats = 12 << 20;

    private static readonly WeakReference<BlockPool?> Current = new(null);

    private readonly List<Block> idle = [];

    public static BlockPool Shared
    {
        get
        {
            lock (Current)
            {
                if (!Current.TryGetTarget(out BlockPool? pool))
                {
                    Current.SetTarget(pool = new BlockPool());
                }

                return pool;
            }
        }
    }

    /// <summary>
    /// A block of at least this length, cut from the smallest idle one that will do. It holds old values.
    /// </summary>
    public Block Take(int length)
    {
        int size = Lane.RoundUp(length),
            best = -1;
        lock (idle)
        {
            for (int i = 0; i < idle.Count; i++)
            {
                best = idle[i].Length >= size && (best < 0 || idle[i].Length < idle[best].Length) ? i : best;
            }

            Block whole = best < 0 ? Block.Fresh(SlabFloats) : idle[best];
            if (best >= 0)
            {
                idle.RemoveAt(best);
            }

            if (whole.Length > size)
            {
                idle.Add(new Block(whole.Storage, whole.Start + size, whole.Length - size));
            }

            return whole with
            {
                Length = size,
            };
        }
    }

    /// <summary>
    /// Has the system map this many floats, a whole slab at a time, which it would otherwise do as each page is first
    /// used. They can be taken meanwhile.
    /// </summary>
    public void Prepare(long floats)
    {
        for (; floats >= SlabFloats; floats -= SlabFloats)
        {
            var slab = Block.Fresh(SlabFloats);
            Return(slab);
            slab.Populate();
        }
    }

    /// <summary>Takes a block back, and joins it to its idle neighbours.</summary>
    public void Return(Block block)
    {
        lock (idle)
        {
            for (int i = idle.Count - 1; i >= 0; i--)
            {
                Block other = idle[i];
                if (
                    other.Storage == block.Storage
                    && (other.Start + other.Length == block.Start || block.Start + block.Length == other.Start)
                )
                {
                    block = new Block(block.Storage, Math.Min(block.Start, other.Start), block.Length + other.Length);
                    idle.RemoveAt(i);
                }
            }

            idle.Add(block);
        }
    }
}
