using Unsmear.Blurs;

namespace Unsmear;

/// <summary>Pictures of a blur, to look at or to give back as a kernel or a length map.</summary>
public static class BlurPictures
{
    /// <summary>
    /// What a point of light became, scaled so that its brightest pixel is white. A blur that varies gives its typical
    /// smear.
    /// </summary>
    public static Picture Kernel(Blur blur)
    {
        ArgumentNullException.ThrowIfNull(blur);

        // A band-limited kernel has negative flanks, which most formats would cut off, leaving bright ripples.
        Plane drawn = SampledKernel.Of(blur as IConvolution ?? blur.Typical.ToBlur(), centred: true);
        int rim = blur is PathBlur ? 0 : 3;
        Plane kernel = new Plane(drawn.Width + (2 * rim), drawn.Height + (2 * rim)).Paste(drawn, rim, rim);
        float brightest = kernel.Range().Greatest;
        return new Picture(kernel.Set(kernel, weight => weight / brightest));
    }

    /// <summary>
    /// The picture's log power spectrum, with zero frequency in the middle and half a cycle a pixel at each side. A
    /// smear shows as dark stripes across its direction.
    /// </summary>
    public static Picture Spectrum(Picture picture)
    {
        ArgumentNullException.ThrowIfNull(picture);
        return new Picture(Estimation.Spectra.SpectrumPicture.Of(Imaging.MaskedImage.Of(picture)));
    }

    /// <summary>
    /// Each pixel's length of smear, in pixels, for a picture of this size. A defocus gives its diameter.
    /// </summary>
    public static Picture LengthMap(Blur blur, int width, int height)
    {
        ArgumentNullException.ThrowIfNull(blur);
        var map = new Plane(width, height);
        blur.CheckFits(map.Bounds);
        return new Picture(
            blur switch
            {
                VaryingBlur varying => varying.Field(map.Bounds).Lengths,
                ObjectsBlur objects => objects.Objects.Aggregate(map, (all, thing) =>
                    all.Set(all, Outlines.Mask(thing, map.Bounds), (old, inside) =>
                        Lane.Choose(Lane.Above(inside, 0), Lane.Of((float)(thing.Smear?.Length ?? 0)), old)
                    )
                ),
                _ => map.Fill((float)blur.Typical.Length),
            }
        );
    }
}
