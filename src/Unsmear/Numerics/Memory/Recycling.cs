namespace Unsmear.Numerics;

/// <summary>Holds memory that a <see cref="Recycling"/> scope may take back.</summary>
internal interface IRecyclable
{
    /// <summary>Lets go of the memory, so that any later use fails at once.</summary>
    void Forget();
}

/// <summary>
/// A scope whose planes and spectra give their memory back when it ends, unless they are kept. Fresh memory costs more
/// to touch than most passes cost to run, so tiles and frames take turns with the same blocks.
/// </summary>
internal sealed class Recycling : IDisposable
{
    // The collector is quick with less than this.
    private const int SmallestFloats = 4 << 10;

    // A long loop without a scope of its own must not pile up its planes: past this, they are left to the collector.
    private const long MostFloats = 80 << 20;

    [ThreadStatic]
    private static Recycling? current;

    private readonly Recycling? outer = current;
    private readonly BlockPool? pool;
    private readonly Dictionary<IRecyclable, Block> lent = [];
    private long floats;
    private bool isOver;

    private Recycling(bool lends) => (pool, current) = (lends ? outer?.pool ?? BlockPool.Shared : null, this);

    /// <summary>The thread's innermost scope, which a thread that helps it adopts.</summary>
    public static Recycling? Current
    {
        get => current;
        set => current = value;
    }

    public static Recycling Open() => new(lends: true);

    /// <summary>A scope whose planes last as long as they are used, for what is cached or handed to a caller.</summary>
    public static Recycling Suspend() => new(lends: false);

    /// <summary>Runs a job whose planes belong to an earlier scope, or to none.</summary>
    public static T Within<T>(Recycling? scope, Func<T> job)
    {
        (Recycling? was, current) = (current, scope);
        try
        {
            return job();
        }
        finally
        {
            current = was;
        }
    }

    /// <summary>Memory for a plane or a spectrum, and whether it may hold old values.</summary>
    public static (Block Block, bool Used) Take(IRecyclable owner, int length)
    {
        if (
            current is not { pool: { } pool, floats: < MostFloats } scope
            || length is < SmallestFloats or > BlockPool.SlabFloats
        )
        {
            return (Block.Fresh(length), false);
        }

        Block block = pool.Take(length);
        scope.Adopt(owner, block);
        return (block, true);
    }

    /// <summary>The plane that a job returns; whatever else it made is recycled.</summary>
    public static Plane Only(Func<Plane> job)
    {
        using Recycling scope = Open();
        return scope.Keep(job());
    }

    /// <inheritdoc cref="Only(Func{Plane})"/>
    public static Plane[] Only(Func<Plane[]> job)
    {
        using Recycling scope = Open();
        return Array.ConvertAll(job(), scope.Keep);
    }

    /// <summary>The plane, or a copy of it, for use after this scope.</summary>
    public Plane Keep(Plane plane)
    {
        if (!lent.TryGetValue(plane, out Block block))
        {
            return plane;
        }

        if (outer?.pool is null || outer.floats >= MostFloats)
        {
            return plane.Lasting();
        }

        lent.Remove(plane);
        outer.Adopt(plane, block);
        return plane;
    }

    /// <summary>Takes back an owner's memory before the scope ends, if the scope lent it.</summary>
    public void Release(IRecyclable owner)
    {
        lock (lent)
        {
            if (!isOver && lent.Remove(owner, out Block block))
            {
                owner.Forget();
                pool!.Return(block);
                floats -= block.Length;
            }
        }
    }

    public void Dispose()
    {
        (current, isOver) = (outer, true);
        foreach ((IRecyclable owner, Block block) in lent)
        {
            owner.Forget();
            pool!.Return(block);
        }
    }

    private void Adopt(IRecyclable owner, Block block)
    {
        lock (lent)
        {
            lent.Add(owner, block);
            floats += block.Length;
        }
    }
}
