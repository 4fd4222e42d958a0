namespace Unsmear.Numerics;

/// <summary>A limit on the threads that some loops share.</summary>
internal sealed class Cores(int most)
{
    private int busy;

    public static Cores All { get; } = new(Environment.ProcessorCount);

    public static Cores One { get; } = new(1);

    public int Count { get; } = Math.Min(most, Environment.ProcessorCount);

    public int Idle => Count - Volatile.Read(ref busy);

    /// <summary>Counts threads that work in a loop, or have been called to one.</summary>
    public void Occupy(int threads) => Interlocked.Add(ref busy, threads);
}
