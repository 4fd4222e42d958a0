using Unsmear.Blurs;
using Unsmear.Fusion;
using Unsmear.Imaging;

namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on the public pairs of blurred and sharp photos in <c>pictures.tsv</c>.
/// </summary>
internal static class Pairs
{
    private const int Border = 24,
        FarthestShift = 64;

    public static string Table(string set, string folder)
    {
        (string Name, double Gain)[] gains =
        [
            .. ListedPicture
                .Of(set)
                .Select(each =>
                {
                    (Picture blurred, Picture truth) = (each.Read(folder), each.ReadTruth(folder));
                    return (
                        each.Name,
                        Psnr(Restorer.Restore(blurred).Picture, truth, each.Turns) - Psnr(blurred, truth, each.Turns)
                    );
                }),
        ];
        return Markdown.Table(
            "Photo | dB over the input",
            gains
                .Append((Name: "Mean", Gain: gains.Average(each => each.Gain)))
                .Select(FormattableString (each) => $"{each.Name} | {each.Gain:0.00}")
        );
    }

    /// <summary>
    /// The PSNR in colour, without the border, once the truth is aligned and one gain is fitted. A blur does not say
    /// where in its path the truth was taken.
    /// </summary>
    /// <param name="picture">The picture.</param>
    /// <param name="truth">Its truth.</param>
    /// <param name="turns">Whether to align by a homography, and not by a shift.</param>
    public static double Psnr(Picture picture, Picture truth, bool turns)
    {
        using Recycling scope = Recycling.Open();
        Plane[] own = Array.ConvertAll(picture.Colours, colour => colour.Map(v => Lane.Clamp(v, 0, 1)));
        Box inner = picture.Bounds.Grown(-Border, -Border);
        Homography map = new Target(
            new LumaPyramid(MaskedImage.Luma(own)),
            inner,
            new Plane(inner.Width, inner.Height).Fill(1)
        ).In(new LumaPyramid(MaskedImage.Luma(truth.Colours)), Homography.Same, FarthestShift)
            ?? Homography.Same;
        map = turns ? map : Homography.Shift(map.Of(inner.Middle) - inner.Middle);
        (Plane Seen, Plane Wanted)[] channels =
        [
            .. own.Zip(Warper.Sampled(truth.Colours, map, picture.Width, picture.Height), (a, b) =>
                (a.Crop(inner), b.Crop(inner))
            ),
        ];
        float gain = (float)(
            channels.Sum(each => each.Seen.MeanProduct(each.Wanted))
            / channels.Sum(each => each.Seen.MeanProduct(each.Seen))
        );
        return -10
            * Math.Log10(channels.Average(each => each.Seen.Mean(each.Wanted, (a, b) => Lane.Square((a * gain) - b))));
    }
}
