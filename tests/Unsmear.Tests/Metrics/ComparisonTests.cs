namespace Unsmear.Tests.Metrics;

public class ComparisonTests
{
    [Fact]
    public void A_constant_offset_has_the_errors_of_the_formulas()
    {
        Comparison found = Comparison.Of(
            Pixels.Of(37, 21, 3, (_, _, _) => 0.5),
            Pixels.Of(37, 21, 3, (_, _, _) => 0.6)
        );
        Assert.Equal(0.2, found.RelativeError, 1e-5);
        Assert.Equal(0.1, found.Rms, 1e-5);
        Assert.Equal(13.979, found.Snr, 1e-3);
        Assert.Equal(20, found.Psnr, 1e-3);
        Assert.Equal(0.6001 / 0.6101, found.Ssim, 1e-3);
    }

    [Fact]
    public void Similarity_is_one_for_a_copy_and_negative_for_a_negative()
    {
        var noise = new Picture(Noise(64, 48, 1)).Select(v => v + 0.5);
        Assert.Equal(1, Comparison.Of(noise, noise).Ssim, 1e-5);
        Assert.InRange(Comparison.Of(noise, noise.Select(v => 1 - v)).Ssim, -1, -0.9);
    }

    [Fact]
    public void Different_sizes_are_refused() =>
        Assert.Contains(
            "3x2",
            Assert.Throws<UnsmearException>(() => Comparison.Of(new Picture(2, 2), new Picture(3, 2))).Message
        );
}
