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
