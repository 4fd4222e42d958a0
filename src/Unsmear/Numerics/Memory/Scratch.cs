namespace Unsmear.Numerics;

/// <summary>
/// Working memory for the current thread. It holds old values, and the next request on the thread takes it back.
/// </summary>
internal static class Scratch<T>
    where T : struct
{
    [ThreadStatic]
    private static AlignedBuffer<T> first,
        second;

    public static Span<T> Take(int length) => Grown(ref first, length);

    /// <summary>Memory for a routine whose caller's data may lie in <see cref="Take"/>'s.</summary>
    public static Span<T> TakeSecond(int length) => Grown(ref second, length);

    private static Span<T> Grown(ref AlignedBuffer<T> buffer, int length)
    {
        if (buffer.Length <= length)
        {
            buffer = new AlignedBuffer<T>(length + 1);
        }

        return buffer.Span[..length];
    }
}
