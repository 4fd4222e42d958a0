using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear.Tests.Solvers;

public class RestorationTests
{
    private static readonly Shot Oblique = Camera.Smear(Scene.Leaves(361, 301), 21.5, 30);
    private static readonly RestoreOptions Told = new() { Length = 21.5, Angle = 30 };

    [Fact]
    public void Each_quality_beats_the_one_below()
    {
        double[] gains =
        [
            .. new[] { Quality.Fast, Quality.Balanced, Quality.Best }.Select(quality =>
                Oblique.GainOf(Restorer.Restore(Oblique.Blurred, new RestoreOptions { Quality = quality }).Picture)
            ),
        ];
        AssertAbove(6, gains[0]);
        AssertAbove(gains[0] + 1, gains[1]);
        AssertAbove(gains[1], gains[2]);
    }

    [Theory]
    [InlineData(Quality.Fast)]
    [InlineData(Quality.Balanced)]
    public void The_border_of_a_crop_gains_too(Quality quality)
    {
        Picture result = Restorer.Restore(Oblique.Blurred, Told with { Quality = quality }).Picture;
        bool OnBorder(int x, int y) =>
            Math.Min(Math.Min(x, result.Width - 1 - x), Math.Min(y, result.Height - 1 - y)) < 12;
        AssertAbove(Oblique.Blurred.Psnr(Oblique.Truth, OnBorder) + 3, result.Psnr(Oblique.Truth, OnBorder));
    }

    [Fact]
    public void A_sharp_picture_comes_back_unchanged()
    {
        Picture sharp = Camera.Noisy(Scene.Leaves(300, 240, channels: 3), 0.004);
        AssertClose(sharp, Restorer.Restore(sharp).Picture, 0);
    }

    [Fact]
    public void A_grey_scene_stored_as_colour_gets_no_fringes()
    {
        Picture tinted = Pixels.Of(Oblique.Blurred.Width, Oblique.Blurred.Height, 3, (x, y, _) =>
            Oblique.Blurred.At(x, y)
        );
        Picture result = Restorer.Restore(tinted).Picture;
        AssertClose(new Picture(result.Planes[0]), new Picture(result.Planes[2]), 1e-4);
        AssertAbove(6, Oblique.GainOf(new Picture(result.Planes[1])));
    }

    [Fact]
    public void More_strength_leaves_more_fine_detail()
    {
        float[] grain =
        [
            .. new[] { 0.2, 1, 5 }.Select(strength =>
                Grain.Noise(
                    Restorer
                        .Restore(Oblique.Blurred, Told with { Strength = strength, Quality = Quality.Fast })
                        .Picture.Planes[0]
                )
            ),
        ];
        Assert.True(grain[0] < grain[1] && grain[1] < grain[2]);
    }

    [Fact]
    public void Two_per_cent_of_impulses_cost_under_half_a_decibel()
    {
        var random = new Random(3);
        Picture speckled = Oblique.Blurred.Select(v => random.NextDouble() < 0.02 ? random.Next(2) : v);
        AssertAbove(
            Oblique.GainOf(Restorer.Restore(Oblique.Blurred).Picture) - 0.5,
            Oblique.GainOf(Restorer.Restore(speckled).Picture)
        );
    }

    [Fact]
    public void A_grey_impulse_in_a_calm_row_is_mended_and_a_lamp_in_a_calm_picture_is_found()
    {
        var dusk = new Canvas(Pixels.Of(200, 160, 1, (_, _, _) => 0.3));
        dusk.Disc(100, 110, 3.5, 3);
        Picture smeared = Camera.Take(dusk.Picture, Camera.Straight(25, 0), 25, 0.003, linearLight: true).Blurred;
        Assert.NotNull(LampLayer.Find(MaskedImage.Of(smeared), new(25, 0), linearLight: true));
        smeared.Planes[0][40, 20] = 0.7f;
        Assert.Equal(0.3, MaskedImage.Of(smeared).Colours[0][40, 20], 0.02);
    }

    [Fact]
    public void Best_brings_back_a_texture_that_repeats_without_any_trained_prior()
    {
        Picture cloth = Pixels.Of(240, 200, 1, (x, y, _) =>
            0.5 + (0.06 * Math.Sin(0.5 * x) * Math.Sin(0.6 * y)) + (0.1 * Math.Sin(0.07 * (x + y)))
        );
        Shot shot = Camera.Smear(cloth, 21.5, 30, 0.01);
        AssertAbove(Gain(Quality.Balanced) + 0.4, Gain(Quality.Best));

        double Gain(Quality quality) =>
            shot.GainOf(Restorer.Restore(shot.Blurred, Told with { Quality = quality, Prior = Prior.Classic }).Picture);
    }

    [Fact]
    public void A_sharp_patch_does_not_ring_through_a_smeared_picture()
    {
        static bool IsSharp(int x, int y) => Math.Abs(x - 160) < 20 && Math.Abs(y - 130) < 20;
        Picture both = Pixels.Of(Oblique.Blurred.Width, Oblique.Blurred.Height, 1, (x, y, _) =>
            (IsSharp(x, y) ? Oblique.Truth : Oblique.Blurred).At(x, y)
        );
        var statistics = new Statistics(0.005, 0.005, 0.07, false);
        var result = new Picture(
            SceneSolver.Solve(MaskedImage.Of(both), new LineBlur(21.5, 30), statistics, new(), default, default)
        );
        AssertAbove(17.5, result.Psnr(Oblique.Truth, (x, y) => Math.Abs(x - 160) < 60 && Math.Abs(y - 130) < 50));
    }

    [Fact]
    public void Lamps_at_night_leave_no_ripples_and_stay_white()
    {
        var night = new Canvas(Scene.Leaves(400, 320, channels: 3).Select(v => 0.6 * v));
        (int X, int Y)[] lamps = [(100, 90), (250, 120), (170, 230), (310, 240)];
        Array.ForEach(lamps, lamp => night.Disc(lamp.X, lamp.Y, 3.5, 3));
        Shot shot = Camera.Take(night.Picture, Camera.Straight(25, 20), 25, 0.003, linearLight: true);
        Picture result = Restorer.Restore(shot.Blurred).Picture;
        bool Around(int x, int y) => lamps.Min(lamp => double.Hypot(x + 18 - lamp.X, y + 18 - lamp.Y)) is > 18 and < 60;
        AssertAbove(shot.Blurred.Psnr(shot.Truth, Around) + 5, result.Psnr(shot.Truth, Around));
        Assert.All(lamps, lamp =>
            AssertAbove(0.95, Enumerable.Range(0, 3).Min(c => result.At(lamp.X - 18, lamp.Y - 18, c)))
        );
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads()
    {
        // Tall enough for the network to be run in bands. TilingTests has the same for many tiles.
        var options = new RestoreOptions { Quality = Quality.Best };
        AssertClose(
            Work.Alone(() => Restorer.Restore(Oblique.Blurred, options)).Picture,
            Restorer.Restore(Oblique.Blurred, options).Picture,
            0
        );
    }

    [Fact]
    public void Progress_rises_to_one_and_cancelling_stops_the_work()
    {
        var shares = new List<double>();
        Restorer.Restore(Oblique.Blurred, Told, new Listener<double>(shares.Add));
        Assert.Equal(shares.Order(), shares);
        Assert.Equal(1, shares[^1]);
        using var stop = new CancellationTokenSource();
        Assert.Throws<OperationCanceledException>(() =>
            Restorer.Restore(Oblique.Blurred, Told, new Listener<double>(_ => stop.Cancel()), stop.Token)
        );
    }

    private sealed class Listener<T>(Action<T> listener) : IProgress<T>
    {
        public void Report(T value) => listener(value);
    }
}
