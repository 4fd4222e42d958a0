using CsCheck;
using Unsmear.Imaging;

namespace Unsmear.Tests.Imaging;

public class PictureTests
{
    [Fact]
    public void Bytes_and_words_with_a_stride_come_back_exactly() =>
        Gen.Select(Gen.Int[1, 50], Gen.Int[1, 5], Gen.Int[1, 4])
            .Holds(c =>
            {
                (int width, int height, int channels) = c;
                int stride = (width * channels) + 3;
                ushort[] words =

                    [
                        .. Enumerable
                            .Range(0, stride * height)
                            .Select(i => (ushort)(i % stride < width * channels ? i * 7919 : 0)),
                    ],
                    wordsBack = new ushort[words.Length];
                byte[] bytes = [.. words.Select(word => (byte)word)],
                    bytesBack = new byte[bytes.Length];
                Picture.FromWords(words, width, height, channels, stride).CopyToWords(wordsBack, stride);
                var picture = Picture.FromBytes(bytes, width, height, channels, stride);
                picture.CopyToBytes(bytesBack, stride);
                Assert.Equal(words, wordsBack);
                Assert.Equal(bytes, bytesBack);
                Assert.Equal(
                    bytes[((height - 1) * stride) + (width * channels) - 1] / 255.0,
                    picture.At(width - 1, height - 1, channels - 1),
                    1e-7
                );
            });

    [Fact]
    public void Bytes_are_clipped_and_floats_are_not()
    {
        float[] values = [-0.5f, 1.5f, float.NaN, 0.5f];
        var picture = Picture.FromFloats(values, 4, 1);
        var bytes = new byte[4];
        picture.CopyToBytes(bytes);
        Assert.Equal([0, 255, 0, 128], bytes);
        Assert.Equal(values, picture.Values());
    }

    [Fact]
    public void A_span_that_is_too_short_is_refused() =>
        Assert.Throws<ArgumentException>(() => Picture.FromBytes(new byte[11], 2, 2, 3));

    [Fact]
    public void The_sRGB_curve_matches_the_standard_both_ways() =>
        Gen.Float[-0.2f, 1.5f]
            .Holds(stored =>
            {
                Assert.Equal(Camera.ToLight(stored), Srgb.ToLight(Lane.Of(stored))[0], 1e-5);
                Assert.Equal(stored, Srgb.ToStored(Srgb.ToLight(Lane.Of(stored)))[0], 1e-5);
            });

    [Fact]
    public void Black_and_white_areas_are_not_impulses()
    {
        Picture squares = Pixels.Of(90, 70, 1, (x, y, _) => ((x / 9) + (y / 7)) % 2);
        Assert.Null(MaskedImage.Of(squares).Seen);
    }

    [Fact]
    public void A_dead_pixel_is_masked_and_filled_in()
    {
        Picture ramp = Pixels.Of(40, 30, 1, (x, y, _) => 0.3 + (0.01 * x) + (0.002 * y));
        (ramp.Row(0)[0], ramp.Row(12)[16], ramp.Row(29)[39]) = (1, 0, 0);
        var image = MaskedImage.Of(ramp);
        Assert.Equal(3, (1 - image.Seen.Mean()) * 1200, 0.01);
        Assert.Equal(0.484, image.Colours[0][16, 12], 1e-3);
    }
}
