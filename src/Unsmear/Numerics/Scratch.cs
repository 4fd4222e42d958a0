namespace Unsmear.Numerics;

/// <summary>Working memory for the current thread. It holds old values, and the next request on the thread takes it back.</summary>
internal static class Scratch<T>
    where T : struct
{
    [ThreadStatic]
    private static AlignedBuffer<T> buffer;

    public static Span<T> Take(int length)
    {
        if (buffer.Length <= length)
        {
            buffer = new AlignedBuffer<T>(length + 1);
        }

        return buffer.Span[..length];
    }
}
