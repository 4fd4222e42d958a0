using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// A plane that is kept as bytes or 16-bit words if it came from them, and of which parts are unpacked when needed.
/// </summary>
internal sealed class PackedPlane
{
    // Its rows hold the samples, so that their memory is recycled as any plane's is.
    private readonly Plane store;
    private readonly int sampleBytes;

    private PackedPlane(Plane store, int width, int sampleBytes) =>
        (this.store, Bounds, this.sampleBytes) = (store, new Box(0, 0, width, store.Height), sampleBytes);

    public Box Bounds { get; }

    /// <summary>The plane, in the smallest samples that hold another exactly.</summary>
    /// <param name="plane">The plane.</param>
    /// <param name="exact">That other, which differs from it only in values that may be rounded.</param>
    public static PackedPlane Of(Plane plane, Plane exact) =>
        Holds<byte>(exact) ? Packed<byte>(plane)
        : Holds<ushort>(exact) ? Packed<ushort>(plane)
        : new PackedPlane(plane, plane.Width, sizeof(float));

    /// <summary>The same, for use after a scope.</summary>
    public PackedPlane Kept(Recycling scope) => new(scope.Keep(store), Bounds.Width, sampleBytes);

    public Plane Crop(Box box) =>
        sampleBytes switch
        {
            sizeof(byte) => Unpacked<byte>(box),
            sizeof(ushort) => Unpacked<ushort>(box),
            _ => store.Crop(box),
        };

    private static bool Holds<T>(Plane plane)
        where T : unmanaged
    {
        using Recycling scope = Recycling.Open();
        (Plane[] from, Plane[] back, var samples) = ([plane], [new Plane(plane.Width, 1)], new T[plane.Width]);
        return Enumerable
            .Range(0, plane.Height)
            .All(y =>
            {
                SampleConversion.Merge<T>(from, y, samples);
                SampleConversion.Split<T>(samples, back, 0);
                return back[0].Row(0).SequenceEqual(plane.Row(y));
            });
    }

    private static unsafe PackedPlane Packed<T>(Plane plane)
        where T : unmanaged
    {
        (Plane[] from, var store) = ([plane], Plane.Unset((plane.Width * sizeof(T) / sizeof(float)) + 1, plane.Height));
        Work.Rows(plane, y =>
            SampleConversion.Merge(from, y, MemoryMarshal.Cast<float, T>(store.Row(y))[..plane.Width])
        );
        return new PackedPlane(store, plane.Width, sizeof(T));
    }

    private Plane Unpacked<T>(Box box)
        where T : unmanaged
    {
        Plane[] part = [Plane.Unset(box.Width, box.Height)];
        Work.Rows(part[0], y =>
            SampleConversion.Split<T>(
                MemoryMarshal.Cast<float, T>(store.Row(box.Y + y)).Slice(box.X, box.Width),
                part,
                y
            )
        );
        return part[0];
    }
}
