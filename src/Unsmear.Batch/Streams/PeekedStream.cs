namespace Unsmear.Batch.Streams;

/// <summary>
/// A stream whose first bytes have been looked at, and are still to be read. A pipe cannot be wound back.
/// </summary>
internal sealed class PeekedStream : Stream
{
    private readonly Stream source;
    private int delivered;

    public PeekedStream(Stream source, int count)
    {
        var head = new byte[count];
        (this.source, Head) = (source, head[..source.ReadAtLeast(head, count, throwOnEndOfStream: false)]);
    }

    public byte[] Head { get; }

    public override bool CanRead => true;

    public override bool CanSeek => false;

    public override bool CanWrite => false;

    public override long Length => throw new NotSupportedException();

    public override long Position
    {
        get => throw new NotSupportedException();
        set => throw new NotSupportedException();
    }

    public override int Read(Span<byte> buffer)
    {
        int count = Math.Min(buffer.Length, Head.Length - delivered);
        Head.AsSpan(delivered, count).CopyTo(buffer);
        delivered += count;
        return count > 0 ? count : source.Read(buffer);
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override void Flush() => source.Flush();

    public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
