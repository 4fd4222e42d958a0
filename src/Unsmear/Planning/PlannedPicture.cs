using Unsmear.Imaging;

namespace Unsmear.Planning;

/// <summary>A plan's frame as a <see cref="Picture"/>, for all that the linear filter cannot do alone.</summary>
/// <param name="format">How the frames lie in memory.</param>
/// <param name="samples">Reads and writes them.</param>
internal sealed class PlannedPicture(FrameFormat format, FrameSamples samples)
{
    // Held here, so that the collector leaves it between frames.
    private readonly BlockPool pool = BlockPool.Shared;
    private Plane[] loaded = [];

    /// <summary>The frame's colours, in planes of the current scope.</summary>
    public Picture Load(ReadOnlySpan<byte> frame)
    {
        loaded = Picture.Unset(format.Width, format.Height, format.Channels).Planes;
        samples.Load(frame, loaded, toLight: false);
        GC.KeepAlive(pool);
        return new Picture(Ordered(loaded));
    }

    /// <summary>Writes a result, with the alpha and the gaps of the frame that was loaded last.</summary>
    public void Store(Picture result, Span<byte> target)
    {
        Plane[] colours = Ordered(result.Planes);
        foreach ((Plane after, Plane before) in format.Samples == SampleKind.FloatingPoint ? colours.Zip(loaded) : [])
        {
            after.Set(after, before, (now, was) => Lane.Choose(MaskedImage.IsFinite(was), now, was));
        }

        samples.Store([.. colours, .. loaded[colours.Length..]], target, fromLight: false);
    }

    private Plane[] Ordered(Plane[] planes) =>
        format.Layout is PixelLayout.Bgr or PixelLayout.Bgra
            ? [planes[2], planes[1], planes[0]]
            : planes[..Math.Min(3, planes.Length)];
}
