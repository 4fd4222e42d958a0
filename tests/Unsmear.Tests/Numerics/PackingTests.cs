using Unsmear.Imaging;

namespace Unsmear.Tests.Numerics;

public class PackingTests
{
    private static Plane Random(int width, int height, float levels, int seed)
    {
        (var plane, var random) = (new Plane(width, height), new Random(seed));
        for (int i = 0; i < width * height; i++)
        {
            plane[i % width, i / width] = random.Next((int)levels + 1) / levels;
        }

        return plane;
    }

    [Fact]
    public void Every_level_becomes_its_exact_share_of_white_and_comes_back()
    {
        ushort[] words = [.. Enumerable.Range(0, 65536).Select(level => (ushort)level)];
        byte[] bytes = [.. Enumerable.Range(0, 259).Select(level => (byte)level)];
        (var wide, var narrow) = (new float[words.Length], new float[bytes.Length]);
        SampleConversion.Widen<ushort>(words, wide);
        SampleConversion.Widen<byte>(bytes, narrow);
        Assert.Equal(words.Select(level => level / 65535f), wide);
        Assert.Equal(bytes.Select(level => level / 255f), narrow);
        (var wordsBack, var bytesBack) = (new ushort[words.Length], new byte[bytes.Length]);
        SampleConversion.Narrow<ushort>(wide, wordsBack);
        SampleConversion.Narrow<byte>(narrow, bytesBack);
        Assert.Equal(words, wordsBack);
        Assert.Equal(bytes, bytesBack);
    }

    [Theory]
    [InlineData(float.NaN, 0)]
    [InlineData(float.NegativeInfinity, 0)]
    [InlineData(-1e20f, 0)]
    [InlineData(-0.3f, 0)]
    [InlineData(1.5f, 1)]
    [InlineData(1e20f, 1)]
    [InlineData(float.PositiveInfinity, 1)]
    public void What_no_level_holds_becomes_black_or_white(float value, int expected)
    {
        (float[] values, var bytes, var words) = ([.. Enumerable.Repeat(value, 131)], new byte[131], new ushort[131]);
        SampleConversion.Narrow<byte>(values, bytes);
        SampleConversion.Narrow<ushort>(values, words);
        Assert.All(bytes, level => Assert.Equal(255 * expected, level));
        Assert.All(words, level => Assert.Equal(65535 * expected, level));
    }

    [Theory]
    [InlineData(1, SampleKind.Bits8)]
    [InlineData(3, SampleKind.Bits8)]
    [InlineData(3, SampleKind.Bits16)]
    public void A_packed_picture_gives_the_parts_and_the_extremes_of_its_planes(int channels, SampleKind samples)
    {
        var plain = new Picture([.. Enumerable.Range(0, channels).Select(i => Random(131, 9, 255, i))]);
        (var packed, var box) = (Picture.Unset(131, 9, channels, samples), new Box(5, 2, 70, 4));
        for (int y = 0; y < plain.Height; y++)
        {
            (var bytes, var words) = (new byte[131 * channels], new ushort[131 * channels]);
            plain.GetRow<byte>(y, bytes);
            plain.GetRow<ushort>(y, words);
            if (samples == SampleKind.Bits8)
            {
                packed.SetRow<byte>(y, bytes);
            }
            else
            {
                packed.SetRow<ushort>(y, words);
            }
        }

        AssertClose(plain.Crop(box), packed.Crop(box), 1e-7);
        Assert.All(RowExtremes.Of(plain).Zip(RowExtremes.Of(packed)), pair =>
        {
            Assert.Equal(pair.First.Least, pair.Second.Least, 1e-6);
            Assert.Equal(pair.First.Greatest, pair.Second.Greatest, 1e-6);
            Assert.Equal(pair.First.Steepest, pair.Second.Steepest, 1e-6);
        });
        Assert.NotNull(packed.Packed);
        AssertClose(plain, packed, 1e-7);
        Assert.Null(packed.Packed);
    }

    [Theory]
    [InlineData(255, 1)]
    [InlineData(255, 67)]
    [InlineData(65535, 67)]
    [InlineData(1000, 33)]
    public void A_packed_plane_gives_back_its_very_values(int levels, int width)
    {
        Plane plane = Random(width, 9, levels, 1);
        var packed = PackedPlane.Of(plane, plane);
        foreach (Box box in (Box[])[plane.Bounds, new(width / 2, 3, width - (width / 2), 4)])
        {
            Assert.True(plane.Crop(box).SameAs(packed.Crop(box)));
        }
    }

    [Fact]
    public void One_value_between_two_levels_is_not_rounded()
    {
        Plane plane = Random(40, 30, 255, 2);
        plane[39, 29] = 0.12345f;
        Assert.Equal(0.12345f, PackedPlane.Of(plane, plane).Crop(plane.Bounds)[39, 29]);
    }

    [Fact]
    public void A_packed_image_is_reduced_as_the_whole_would_be()
    {
        Plane[] colours = [.. Enumerable.Range(0, 3).Select(seed => Random(90, 230, 255, seed))];
        MaskedImage image = MaskedImage.Of(new Picture(colours)).With(colours, null);
        (var packed, var box) = (PackedImage.Of(image, 0), new Box(5, 7, 80, 220));
        Assert.True(image.Grey.Crop(box).SameAs(packed.Grey(box)));
        Assert.True(colours[2].Crop(box).Pooled(3).SameAs(packed.Pooled(box, 3)[2]));
    }
}
