using Unsmear.Imaging;

namespace Unsmear.Planning;

/// <summary>A plan's frame as a <see cref="Picture"/>, for all that the linear filter cannot do alone.</summary>
/// <param name="format">How the frames lie in memory.</param>
/// <param name="samples">Reads and writes them.</param>
internal sealed class PlannedPicture(FrameFormat format, FrameSamples samples)
{
    // Held here, so that the collector leaves it between frames.
    private readonly BlockPool pool = BlockPool.Shared;

    /// <summary>The frame's colours, in planes of the current scope.</summary>
    public Picture Load(ReadOnlySpan<byte> frame)
    {
        Plane[] colours = Picture.Unset(format.Width, format.Height, Math.Min(3, format.Channels)).Planes;
        samples.Load(frame, colours);
        GC.KeepAlive(pool);
        return new Picture(Ordered(colours));
    }

    /// <summary>Writes a result, with the gaps of its input and the alpha of their frame.</summary>
    public void Store(Picture input, Picture result, ReadOnlySpan<byte> frame, Span<byte> target)
    {
        result = format.Samples == SampleKind.FloatingPoint ? NonFinite.PutBack(input, result) : result;
        samples.Store(Ordered(result.Planes), frame, target);
    }

    private Plane[] Ordered(Plane[] colours) =>
        format.Layout is PixelLayout.Bgr or PixelLayout.Bgra ? [colours[2], colours[1], colours[0]] : colours;
}
