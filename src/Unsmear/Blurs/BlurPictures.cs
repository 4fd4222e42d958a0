using Unsmear.Blurs;

namespace Unsmear;

/// <summary>Pictures of a blur, to look at or to give back as a kernel or a length map.</summary>
public static class BlurPictures
{
    /// <summary>What a point of light became, scaled so that its brightest pixel is white.</summary>
    public static Picture Kernel(Blur blur)
    {
        ArgumentNullException.ThrowIfNull(blur);
        Plane kernel = blur is IConvolution uniform ? KernelShape.Of(uniform) : new Plane(1, 1).Fill(1);
        float brightest = kernel.Range().Greatest;
        return new Picture(kernel.Set(kernel, weight => weight / brightest));
    }

    /// <summary>Each pixel's length of smear, in pixels, for a picture of this size. A defocus gives its diameter.</summary>
    public static Picture LengthMap(Blur blur, int width, int height) => new(new Plane(width, height).Fill((float)(blur switch
    {
        LineBlur line => line.Length,
        PathBlur path => path.Length,
        DefocusBlur disc => disc.Diameter,
        _ => 0,
    })));
}
