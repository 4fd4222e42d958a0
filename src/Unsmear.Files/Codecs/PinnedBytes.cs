using System.Runtime.InteropServices;
using Unsmear.Numerics;

namespace Unsmear.Files;

/// <summary>
/// Bytes that native code may read. They come from the <see cref="Recycling"/> scope, where the solver has just left
/// room.
/// </summary>
internal sealed unsafe class PinnedBytes : IRecyclable, IDisposable
{
    private GCHandle pin;

    public PinnedBytes(long length)
    {
        Block block = Recycling.Take(this, checked((int)((length + sizeof(float) - 1) / sizeof(float)))).Block;
        pin = GCHandle.Alloc(block.Storage, GCHandleType.Pinned);
        (Address, Length) = (pin.AddrOfPinnedObject() + ((nint)block.Start * sizeof(float)), length);
    }

    public nint Address { get; private set; }

    public long Length { get; }

    public Span<byte> Slice(long start, int length) => new((byte*)Address + start, length);

    public void Dispose() => pin.Free();

    void IRecyclable.Forget() => Address = 0;
}
