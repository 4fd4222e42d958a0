using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Kernels;

/// <summary>Clears the noise from a measured kernel, and keeps it in the middle of a square that fits it.</summary>
internal static class KernelTidying
{
    public static Plane Point(int reach) =>
        new Plane((2 * reach) + 1, (2 * reach) + 1).Paste(new Plane(1, 1).Fill(1), reach, reach);

    /// <summary>The kernel without its faint weights and its light islands, scaled to sum to 1.</summary>
    /// <param name="kernel">The weights.</param>
    /// <param name="faint">The share of the brightest place below which a weight is noise.</param>
    /// <param name="light">The share of the heaviest island below which an island is.</param>
    public static Plane Pruned(Plane kernel, float faint, float light)
    {
        Plane around = kernel.Gaussian(0.7);
        float brightest = around.Range().Greatest;
        if (!(brightest > 0))
        {
            return Point(kernel.Width / 2);
        }

        kernel = kernel.Map(around, (weight, near) => Max(weight, 0) & Above(near, faint * brightest));
        return SampledKernel.Normalised(Islands.WithoutLight(kernel, light));
    }

    /// <summary>The box of the weights that are not zero.</summary>
    public static Box Extent(Plane kernel)
    {
        (int left, int top, int right, int bottom) = (kernel.Width, kernel.Height, 0, 0);
        for (int y = 0; y < kernel.Height; y++)
        {
            if (kernel.Row(y).IndexOfAnyExcept(0f) is >= 0 and int first)
            {
                (left, right) = (Math.Min(left, first), Math.Max(right, kernel.Row(y).LastIndexOfAnyExcept(0f) + 1));
                (top, bottom) = (Math.Min(top, y), y + 1);
            }
        }

        return new Box(left, top, right - left, bottom - top);
    }

    /// <summary>The longer side of <see cref="Extent"/>.</summary>
    public static int Span(Plane kernel)
    {
        Box extent = Extent(kernel);
        return Math.Max(extent.Width, extent.Height);
    }

    /// <summary>The kernel in the middle of a square of this reach; what does not fit is lost.</summary>
    public static Plane Framed(Plane kernel, int reach)
    {
        Box extent = Extent(kernel);
        Plane rimmed = new Plane(kernel.Width + 2, kernel.Height + 2).Paste(kernel, 1, 1);
        (int x, int y) = (extent.X + (extent.Width / 2) + 1, extent.Y + (extent.Height / 2) + 1);
        Plane framed = rimmed.Window(x - reach, y - reach, (2 * reach) + 1, (2 * reach) + 1);
        return framed.Mean() > 0 ? SampledKernel.Normalised(framed) : Point(reach);
    }

    /// <summary>The same kernel for a picture that is this many times as large.</summary>
    public static Plane Enlarged(Plane kernel, double factor)
    {
        int side = (int)Math.Ceiling((Math.Max(kernel.Width, kernel.Height) + 2) * factor) | 1;
        return new Plane(kernel.Width + 2, kernel.Height + 2).Paste(kernel, 1, 1).Scaled(factor, side, side);
    }

    /// <summary>The blur of a kernel, with its origin at its mean position.</summary>
    public static PathBlur ToBlur(Plane kernel) => Trail.ToBlur(Trail.Redrawn(kernel, 1));
}
