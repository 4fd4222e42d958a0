using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Tests.Preparation;

/// <summary>Palettes and coloured captions, which come after the smear.</summary>
public class PaintedTests
{
    private static readonly Shot Smeared = Camera.Smear(Scene.Leaves(300, 260, seed: 3), 14, 50, 0.004);

    private static IReadOnlyList<Noticed> NoticedIn(Picture picture) =>
        new Exposure(MaskedImage.Of(picture), new RestoreOptions()).Noticed;

    private static Shot Both(int channels, Func<double, int, int, int, double> change)
    {
        return new Shot(Camera.Noisy(Changed(Smeared.Blurred), 0), Changed(Smeared.Truth));

        Picture Changed(Picture picture) =>
            Pixels.Of(picture.Width, picture.Height, channels, (x, y, c) =>
                Math.Clamp(change(picture.At(x, y), x, y, c), 0, 1)
            );
    }

    private static double Jet(double heat, int channel) => 1.5 - Math.Abs((4 * heat) - 3 + channel);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void False_colour_is_restored_along_its_palette(bool isJet)
    {
        Shot shot = Both(3, (v, _, _, c) => isJet ? Jet(v, c) : (3 * v) - c);
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Contains(Noticed.Palette, result.Estimate.Noticed);
        AssertAbove(4, shot.GainOf(result.Picture));
    }

    [Fact]
    public void A_palette_is_known_after_JPEG() =>
        Assert.Contains(
            Noticed.Palette,
            NoticedIn(
                Files
                    .Made.Read(Files.Made.Vips(Both(3, (v, _, _, c) => Jet(v, c)).Blurred).JpegsaveBuffer(q: 88))
                    .Picture
            )
        );

    [Fact]
    public void A_sharp_picture_in_false_colour_keeps_its_pixels()
    {
        Picture sharp = Camera.Noisy(Both(3, (v, _, _, c) => Jet(v, c)).Truth, 0);
        AssertClose(sharp, Restorer.Restore(sharp).Picture, 0);
    }

    [Fact]
    public void A_tint_and_a_sunset_are_no_palettes()
    {
        Assert.Empty(NoticedIn(Both(3, (v, _, _, c) => v * (1 - (0.4 * c))).Blurred));
        Assert.Empty(NoticedIn(Camera.Noisy(Both(3, (v, _, _, c) => Math.Pow(v, 0.5 + (1.5 * c))).Blurred, 0.006)));
    }

    [Fact]
    public void A_yellow_caption_that_is_no_brighter_than_the_scene_is_found()
    {
        var letters = new Canvas(Smeared.Blurred.Select(_ => 0));
        letters.Text("4827-9153-0466-1290", 20, 120, 2, 1);
        Shot shot = Both(3, (v, x, y, c) => double.Lerp(0.7 + (0.3 * v), c == 2 ? 0 : 0.95, letters.Picture.At(x, y)));
        Assert.Equal([Noticed.Overlay], NoticedIn(shot.Blurred));
    }
}
