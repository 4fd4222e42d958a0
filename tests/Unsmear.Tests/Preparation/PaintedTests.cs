using Unsmear.Imaging;
using Unsmear.Preparation;

namespace Unsmear.Tests.Preparation;

/// <summary>Patterns, palettes and coloured captions, which all come after the smear.</summary>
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
    [InlineData("moiré")]
    [InlineData("mesh")]
    [InlineData("columns")]
    [InlineData("rows and columns")]
    [InlineData("dots")]
    public void A_sharp_pattern_is_named_and_the_smear_under_it_is_removed(string kind)
    {
        var random = new Random(4);
        double[] draws = [.. Enumerable.Range(0, 900).Select(_ => random.NextDouble() - 0.5)];
        Shot shot = Both(1, (v, x, y, _) => kind switch
            {
                "moiré" => 0.85
                    * v
                    * (1 + (0.12 * Math.Cos((1.3 * x) + (0.4 * y))) + (0.05 * Math.Cos((0.2 * x) - (0.9 * y)))),
                "mesh" => v * (x % 6 == 0 || y % 6 == 0 ? 0.7 : 1),
                "columns" => 0.05 + (0.9 * v) + (0.08 * draws[x]),
                "rows and columns" => 0.05 + (0.9 * v) + (0.08 * draws[x]) + (0.06 * draws[400 + y]),
                _ => (0.7 * v) + (0.3 * Dot(x, y, 2 * ((y / 20 * 15) + (x / 20)))),
            });
        Restoration result = Restorer.Restore(shot.Blurred);
        Assert.Equal([Noticed.Pattern], result.Estimate.Noticed);
        AssertAbove(4, shot.GainOf(result.Picture));

        double Dot(int x, int y, int draw) =>
            Math.Exp(
                -(Math.Pow((x % 20) - 10 - (13 * draws[draw]), 2) + Math.Pow((y % 20) - 10 - (13 * draws[draw + 1]), 2))
                    / 2
            );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(11)]
    public void A_wall_a_cloth_and_a_fence_are_no_patterns(double smear)
    {
        Picture[] scenes =
        [
            Pixels.Of(300, 260, 1, (x, y, _) => y % 14 < 2 || (x + (y / 14 * 15)) % 30 < 2 ? 0.8 : 0.35),
            Pixels.Of(300, 260, 1, (x, y, _) => 0.4 + (x / 1500.0) + (0.2 * Math.Sin(0.8 * x) * Math.Sin(0.7 * y))),
            Both(1, (v, x, y, _) => v * (y > 130 && x % 9 < 3 ? 0.5 : 1)).Truth,
        ];
        Assert.All(scenes, scene =>
            Assert.DoesNotContain(Noticed.Pattern, NoticedIn(Camera.Smear(scene, smear, 25).Blurred))
        );
    }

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
    public void A_sharp_picture_with_a_pattern_or_a_palette_keeps_its_pixels() =>
        Assert.All(
            (Shot[])[Both(3, (v, _, _, c) => Jet(v, c)), Both(1, (v, x, _, _) => v * (0.9 + (0.1 * Math.Cos(x))))],
            shot =>
            {
                Picture sharp = Camera.Noisy(shot.Truth, 0);
                AssertClose(sharp, Restorer.Restore(sharp).Picture, 0);
            }
        );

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
