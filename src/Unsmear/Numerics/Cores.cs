namespace Unsmear.Numerics;

/// <summary>A limit on the threads that some loops share.</summary>
internal sealed class Cores(int most)
{
    private int busy,
        callers;

    public static Cores All { get; } = new(Environment.ProcessorCount);

    public static Cores One { get; } = new(1);

    public int Count { get; } = Math.Min(most, Environment.ProcessorCount);

    /// <summary>The cores that one caller can count on, while the others keep one each.</summary>
    public int Free => Math.Max(1, Count - Math.Max(0, Volatile.Read(ref callers) - 1));

    public int Idle => Free - Volatile.Read(ref busy);

    /// <summary>Counts threads that have work of their own on these cores, such as a frame each.</summary>
    public void AddCallers(int threads) => Interlocked.Add(ref callers, threads);

    /// <summary>Counts threads that work in a loop, or have been called to one.</summary>
    public void Occupy(int threads) => Interlocked.Add(ref busy, threads);
}
