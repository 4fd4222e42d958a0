using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Estimation.Maps;
using Unsmear.Imaging;

namespace Unsmear.Tests.Estimation;

public class SmearMapTests
{
    [Fact]
    public void It_supports_a_lane_only_where_something_moved()
    {
        Picture lanes = Camera.Take(Scene.Leaves(420, 340), (_, y, t) => (y < 170 ? 16 * t : 0, 0), 16).Blurred;
        Plane chances = Read(lanes).ChanceOf(new Smear(16, 0));
        Assert.InRange(chances.Crop(0, 0, chances.Width, 19).Mean(), 0.7, 1);
        Assert.InRange(chances.Crop(0, 20, chances.Width, chances.Height - 20).Mean(), 0, 0.3);
    }

    [Theory]
    [InlineData(7, 100)]
    [InlineData(40, 20)]
    [InlineData(75, 160)]
    public void It_reads_a_smear_at_the_scale_that_shows_it(double length, double angle) =>
        Assert.InRange(
            Read(Camera.Smear(Scene.Leaves(640, 480), length, angle).Blurred)
                .Likeliest(_ => 1)
                .Smear.DistanceTo(Smear.Of(length, angle)),
            0,
            0.05 * length
        );

    [Fact]
    public void The_gate_spares_most_windows_of_a_sharp_picture_but_not_those_of_a_car()
    {
        var car = new Car(new Box(400, 200, 150, 70), 14, 0);
        SmearMap map = Read(Street.Take(Scene.Leaves(900, 500, 3, channels: 3), car).Blurred);
        IReadOnlyList<LagNode> nodes = map.Levels[0].Map.All;
        Assert.InRange(nodes.Count(node => node.Chances != SmearChances.Still), 4, nodes.Count / 2);
        RegionProposal patch = MapRegions.Patches(map, null).First();
        Assert.InRange(patch.HintOver(car.Box.Grown(-40, -20)).Mean(), 0.5, 1);
        Assert.InRange(patch.Smear.DistanceTo(new Smear(14, 0)), 0, 1);
    }

    [Fact]
    public void A_second_map_of_an_image_reads_no_window_again_and_is_the_same_as_a_first()
    {
        Picture picture = Camera.Smear(Scene.Leaves(200, 160), 9, 30).Blurred;
        var image = MaskedImage.Of(picture);
        SmearMap sparse = Recycled(() =>
            new SmearMap(new SmearGate(image.With(image.Colours, null)), false, [], default)
        );
        var before = sparse.Gate.Readings.WindowsAt(0).ToDictionary();

        SmearMap dense = new(new SmearGate(image), isDense: true, [], default),
            fresh = new(new SmearGate(MaskedImage.Of(picture)), isDense: true, [], default);
        Assert.NotEmpty(before);
        Assert.All(before, each => Assert.Same(each.Value, dense.Gate.Readings.WindowsAt(0)[each.Key]));
        Assert.True(dense.Moved.SameAs(fresh.Moved));
        Assert.Equal(fresh.Samples, dense.Samples);
        Assert.Empty(new SmearGate(image.With([image.Grey.Clone()], null)).Readings.WindowsAt(0));

        static SmearMap Recycled(Func<SmearMap> make)
        {
            using Recycling scope = Recycling.Open();
            return make();
        }
    }

    private static SmearMap Read(Picture picture) =>
        new(new SmearGate(MaskedImage.Of(picture)), isDense: false, [], CancellationToken.None);
}
