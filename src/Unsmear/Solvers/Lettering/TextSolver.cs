using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;
using Matrix3x2 = System.Numerics.Matrix3x2;

namespace Unsmear.Solvers.Lettering;

/// <summary>Restores text of any size: it is brought to the size that the prior knows, and back.</summary>
internal static class TextSolver
{
    private const int TileSide = 400;

    // Two results agree if their difference has this share of the variance, and disagree at twice as much.
    private const float Agreed = 0.04f;

    // The prior errs differently at each size, so the mean of two is nearer to the truth, and soft where they differ. A
    // whole page gets one, for speed.
    private static readonly double[] Sizes = [0.92, 1.1];

    /// <summary>
    /// Lays the restoration of a patch over a result, which is on the scale of the picture as it came.
    /// </summary>
    public static void Lay(MaskedImage image, TextPatch patch, Plane[] result, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        Box window = patch.Window(image.Bounds),
            own = patch.Box.Moved(-window.X, -window.Y);
        MaskedImage part = image.Crop(window);
        double[] sizes = window.Area * patch.Scale * patch.Scale > TileSide * TileSide ? [1] : Sizes;
        Plane[][] drafts = Work.Select(sizes.Length, i => Restored(part, patch, patch.Scale * sizes[i], cancellation));
        Plane share = new Plane(window.Width, window.Height).Draw(
            (x, y) =>
                Ramp(x, own.X)
                * Ramp(y, own.Y)
                * Ramp(Of(window.Width - 1) - x, window.Width - own.Right)
                * Ramp(Of(window.Height - 1) - y, window.Height - own.Bottom)
        );
        (float least, float greatest) = image.CanClip ? (0, 1) : (float.MinValue, float.MaxValue);
        Plane[] text =

            [
                .. drafts[0]
                    .Zip(drafts[^1], (first, last) =>
                        first.Map(last, (a, b) => Clamp((a + b) / 2, least, greatest) * image.White)
                    ),
            ],
            before = Array.ConvertAll(result, plane => plane.Crop(window));
        bool isUntouched = before[0].SameAs(image.Unmended[0].Crop(window).Map(v => v * image.White));
        share = isUntouched ? share : share.Set(share, Disagreement(text, before, patch.Unit), (a, b) => a * b);
        for (int channel = 0; channel < result.Length; channel++)
        {
            result[channel]
                .Paste(
                    text[channel].Map(before[channel], share, (now, was, by) => MulAdd(now - was, by, was)),
                    window.X,
                    window.Y
                );
        }

        static Lanes Ramp(Lanes inward, int rim) => Min((inward + Lanes.One) / (rim + 1), 1);
    }

    // Under an exact blur and little noise, the solver for scenes is the finer one. So from 0 where its result confirms
    // the text prior's, to 1 where they differ.
    private static Plane Disagreement(Plane[] text, Plane[] scene, double unit)
    {
        var mix = new ChannelMix(text);
        (Plane ours, Plane theirs) = (mix.Of(text).Gaussian(unit / 4), mix.Of(scene).Gaussian(unit / 4));

        Plane difference = Energy(ours.Map(theirs, (a, b) => a - b)),
            contrast = Energy(ours);
        float floor = (0.2f * (float)contrast.Mean()) + 1e-12f;

        return difference.Map(contrast, (d, c) => Clamp(((d / (c + Of(floor))) - Of(Agreed)) / Agreed, 0, 1));

        Plane Energy(Plane plane) =>
            plane.Map(plane.BoxMean((int)(2 * unit)), (v, around) => Square(v - around)).BoxMean((int)(4 * unit));
    }

    private static Plane[] Restored(MaskedImage part, TextPatch patch, double scale, CancellationToken cancellation) =>
        Recycling.Only(() =>
        {
            var blur = (IConvolution)Rescaled.Uniform(patch.Blur, scale);
            Plane[] scaled = Array.ConvertAll(part.Colours, colour => colour.Scaled(scale));
            Plane[] sharp = Tiling.Solve(
                part.With(scaled, null),
                blur.Reach,
                TileSide,
                (tile, _) => new TextDraft(tile.Colours, blur, patch.IsLinear, cancellation).Colours,
                null
            );
            (Box from, Box to) = (sharp[0].Bounds, part.Bounds);
            Matrix3x2 back =
                Matrix3x2.CreateTranslation((1 - to.Width) / 2f, (1 - to.Height) / 2f)
                * Matrix3x2.CreateScale((float)scale)
                * Matrix3x2.CreateTranslation((from.Width - 1) / 2f, (from.Height - 1) / 2f);
            return Array.ConvertAll(sharp, plane => plane.Warped(back, to.Width, to.Height));
        });
}
