using Unsmear.Blurs;

namespace Unsmear.Video;

/// <summary>Restores a frame within its own bytes. One in which nothing was found stays as it came.</summary>
internal static class RawRestorer
{
    // Colour differences lie about zero, and a picture's values about this.
    private const float Grey = 0.5f;

    public static bool HasHalvedColour(FrameLayout layout) => layout is { Shared: (2, 2), Planes: > 1 };

    public static Restoration Restore(FrameLayout layout, byte[] frame, Request request, CancellationToken cancellation)
    {
        request = request with { OverwritesInput = true };
        RestoreOptions options = request.Options;
        bool isPlain =
            options is
            {
                Quality: Quality.Fast,
                Mask: null,
                Background: null,
                IsPublished: false,
                Fields: Fields.Auto or Fields.None
            };
        if (isPlain && HasHalvedColour(layout) && (request.Settled?.Blur ?? options.StatedBlur) is LineBlur)
        {
            return ByPlanes(layout, frame, request, cancellation);
        }

        Restoration result = Restorer.Run(layout.Decode(frame), request, null, cancellation);
        if (!result.Estimate.Blur.ChangesNothing || options.Background is not null)
        {
            layout.Encode(result.Picture, frame);
        }

        return result;
    }

    // The luma, and the colour at its own size, are half the work of red, green and blue, and need no conversion.
    private static Restoration ByPlanes(
        FrameLayout layout,
        byte[] frame,
        Request request,
        CancellationToken cancellation
    )
    {
        RestoreOptions options = request.Options;
        Restoration luma = Restorer.Run(
            new Picture(layout.Read(frame, 0)),
            request with
            {
                Options = options with { Mosaic = Mosaic.None },
            },
            null,
            cancellation
        );

        // A sequence's smear may not hold for this frame.
        Blur blur = luma.Estimate.Blur.Obeyed();
        if (blur.ChangesNothing)
        {
            return luma;
        }

        layout.Write(luma.Picture.Planes[0], frame, 0);
        var halved = new RestoreOptions
        {
            Blur = blur is IConvolution ? Rescaled.Uniform(blur, 0.5) : Blur.None,
            Quality = Quality.Fast,
            Strength = options.Strength,
            Gamma = Gamma.None,
            Mosaic = Mosaic.None,
            Fields = luma.Estimate.Noticed.Contains(Noticed.Interlaced) ? Fields.Auto : Fields.None,
            StaysInterlaced = true,
        };
        for (int plane = 1; plane < 3; plane++)
        {
            var colour = new Picture(layout.Read(frame, plane).Map(v => v + Lane.Of(Grey)));
            layout.Write(
                Restorer
                    .Run(colour, new Request(halved) { OverwritesInput = true }, null, cancellation)
                    .Picture.Planes[0]
                    .Map(v => v - Lane.Of(Grey)),
                frame,
                plane
            );
        }

        return luma;
    }
}
