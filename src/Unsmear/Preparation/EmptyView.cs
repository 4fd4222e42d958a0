using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// The same view without the moving things, moved and lit to match a picture; and where the two differ.
/// </summary>
internal sealed class EmptyView
{
    private const int FarthestShift = 12,
        LargestSide = 1024;

    // The light may change over about this share of the picture, as under a passing cloud.
    private const double LightShare = 0.25;

    // A pixel has changed if it differs by this many times the usual difference, and by this much.
    private const float Unusual = 4,
        LeastChange = 0.02f;

    /// <param name="picture">The picture's colours, with white as 1.</param>
    /// <param name="empty">The empty view's, of the same size.</param>
    public EmptyView(Plane[] picture, Plane[] empty)
    {
        empty = empty.Length == picture.Length ? empty : [.. picture.Select(_ => MaskedImage.Luma(empty))];
        (double across, double down) = Shift(MaskedImage.Luma(picture), MaskedImage.Luma(empty));
        Plane[] moved = Array.ConvertAll(empty, colour => colour.Shifted(across, down));

        // Each round fits the light where the last one saw no change.
        (Colours, Changed) = (moved, picture[0].Blank());
        for (int round = 0; round < 3; round++)
        {
            Plane same = Changed.Map(changed => Lanes.One - changed);
            Colours = [.. moved.Zip(picture, (own, wanted) => Recycling.Only(() => Relit(own, wanted, same)))];
            Changed = Recycling.Only(() => Difference(picture, Colours));
        }
    }

    public Plane[] Colours { get; }

    /// <summary>1 where something came into the view.</summary>
    public Plane Changed { get; }

    // The peak of the correlation of the detail in the middle of both, to a fraction of a pixel.
    private static (double Across, double Down) Shift(Plane picture, Plane empty)
    {
        Box box = picture.Bounds.Grown(
            -Math.Max(0, picture.Width - LargestSide) / 2,
            -Math.Max(0, picture.Height - LargestSide) / 2
        );
        int room = 2 * (FarthestShift + 2);
        (int width, int height) = (FftSize.AtLeast(box.Width + room, 2), FftSize.AtLeast(box.Height + room, 2));
        Spectrum product = Detail(empty);
        product.Set(product, Detail(picture), (a, b) => a.TimesConjugate(b));
        return Blurs.KernelShape.Peak(
            Blurs.KernelShape.Unwrapped(Fft.Inverse(product), FarthestShift + 1, FarthestShift + 1)
        );

        Spectrum Detail(Plane plane)
        {
            Plane part = plane.Crop(box);
            return Fft.Forward(
                new Plane(width, height).Paste(
                    part.Gaussian(0.8).Map(part.Gaussian(3), (v, around) => Clamp(v - around, -0.05f, 0.05f)),
                    0,
                    0
                )
            );
        }
    }

    // One gain and offset for the whole view, which the camera's exposure sets, and then a smooth gain for the light.
    private static Plane Relit(Plane own, Plane wanted, Plane weights)
    {
        double total = weights.Mean() + 1e-9,
            meanOwn = own.MeanProduct(weights) / total,
            meanWanted = wanted.MeanProduct(weights) / total;
        Plane centred = own.Map(weights, (v, weight) => (v - Of((float)meanOwn)) * weight);
        float gain = (float)
            Math.Clamp((centred.MeanProduct(wanted) + 1e-4) / (centred.MeanProduct(own) + 1e-4), 0.1, 10);
        Plane lit = own.Map(v => MulAdd(v - Of((float)meanOwn), Of(gain), Of((float)meanWanted)));
        int cell = Math.Clamp(
            (int)(LightShare * Math.Max(own.Width, own.Height) / 4),
            1,
            Math.Min(own.Width, own.Height)
        );
        Plane ratio = Around(wanted).Map(Around(lit), (a, b) => (a + Of(0.002f)) / (Max(b, 0) + Of(0.002f)));
        return lit.Set(lit, ratio.Scaled(cell, own.Width, own.Height), (v, by) => v * by);

        Plane Around(Plane plane) => plane.Map(weights, (v, weight) => v * weight).Pooled(cell).Gaussian(1.5);
    }

    // Sharp edges never match exactly, so some of their slope is forgiven. Gaps within a thing are closed.
    private static Plane Difference(Plane[] picture, Plane[] empty)
    {
        Plane gap = picture
            .Zip(empty, (a, b) => a.Map(b, (u, v) => u - v).Gaussian(1).Map(Abs))
            .Aggregate((a, b) => a.Set(a, b, Max));
        Plane slope = MaskedImage.Luma(empty).Gaussian(1).GradientEnergy().Map(Sqrt);
        float limit = Math.Max(LeastChange, Unusual * Grain.Quantile(gap, 0.4));
        return gap.Map(slope, (own, steep) => OneWhere(Above(own - (steep * 0.5f), limit)))
            .Gaussian(3)
            .Map(share => OneWhere(Above(share, 0.35f)));
    }
}
