using Unsmear.Blurs;

namespace Unsmear.Video;

/// <summary>Restores a frame within its own bytes. One in which nothing was found stays as it came.</summary>
internal static class RawRestorer
{
    // Colour differences lie about zero, and a picture's values about this.
    private const float Grey = 0.5f;

    public static Restoration Restore(FrameLayout layout, byte[] frame, RestoreOptions options, CancellationToken cancellation)
    {
        options = options with { MayOverwrite = true };
        bool isPlain = options is { Quality: Quality.Fast, Mask: null, Background: null, IsPublished: false, Fields: Fields.Auto or Fields.None };
        if (isPlain && layout is { Shared: (2, 2), Planes: > 1 } && (options.Followed?.Blur ?? options.StatedBlur) is LineBlur line)
        {
            return ByPlanes(layout, frame, line, options, cancellation);
        }

        Restoration result = Restorer.Restore(layout.Decode(frame), options, null, cancellation);
        if (!result.Estimate.Blur.ChangesNothing || options.Background is not null)
        {
            layout.Encode(result.Picture, frame);
        }

        return result;
    }

    // The luma, and the colour at its own size, are half the work of red, green and blue, and need no conversion.
    private static Restoration ByPlanes(FrameLayout layout, byte[] frame, LineBlur line, RestoreOptions options, CancellationToken cancellation)
    {
        Restoration luma = Restorer.Restore(new Picture(layout.Read(frame, 0)), options with { Mosaic = Mosaic.None }, null, cancellation);
        if (line.ChangesNothing)
        {
            return luma;
        }

        layout.Write(luma.Picture.Planes[0], frame, 0);
        var halved = new RestoreOptions
        {
            Blur = Rescaled.Uniform(line, 0.5),
            Quality = Quality.Fast,
            Strength = options.Strength,
            Gamma = Gamma.None,
            Mosaic = Mosaic.None,
            Fields = luma.Estimate.Noticed.Contains(Noticed.Interlaced) ? Fields.Auto : Fields.None,
            StaysInterlaced = true,
            MayOverwrite = true,
        };
        for (int plane = 1; plane < 3; plane++)
        {
            var colour = new Picture(layout.Read(frame, plane).Map(v => v + Lane.Of(Grey)));
            layout.Write(Restorer.Restore(colour, halved, null, cancellation).Picture.Planes[0].Map(v => v - Lane.Of(Grey)), frame, plane);
        }

        return luma;
    }
}
