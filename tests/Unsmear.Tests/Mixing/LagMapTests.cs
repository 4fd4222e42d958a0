using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using Unsmear.Mixing;

namespace Unsmear.Tests.Mixing;

public class LagMapTests
{
    private static readonly Shot Halves = Camera.Take(
        Scene.Leaves(340, 220),
        (x, _, t) => x < 170 ? (0, 0) : (11 * t, -5 * t),
        13
    );

    private static LagMap Map => field ??= Read(Halves.Blurred.Planes[0]);

    [Fact]
    public void It_tells_a_smeared_half_from_a_sharp_one()
    {
        Assert.InRange(Mean(node => node.X < 110).Moving, 0, 0.2);
        (Smear smear, double chance) = Mean(node => node.X > 210).Mode;
        Assert.InRange(smear.DistanceTo(new Smear(11, -5)), 0, 0.7);
        AssertAbove(0.7, chance);

        static SmearChances Mean(Func<LagNode, bool> counts) =>
            SmearChances.Mean(Map.All.Where(counts).Select(node => (node.Chances, 1.0)));
    }

    [Fact]
    public void It_reads_closely_only_where_something_moved()
    {
        LagNode[] close = [.. Map.All.Where(node => node.Radius == LagMap.Step)];
        Assert.InRange(close.Count(node => node.X < 96), 0, 3);
        AssertAbove(20, close.Length);
    }

    [Fact]
    public void The_expected_filter_gains_where_it_moved_and_spares_the_rest()
    {
        Plane grey = Halves.Blurred.Planes[0];
        var result = new Picture(
            ExpectedFilter.Changes(Map, (grey, new ExpectedFilter(0.004f, IsSure: false)))[0].Map(grey, (a, b) => a + b)
        );
        AssertAbove(
            Halves.Blurred.Psnr(Halves.Truth, (x, _) => x > 200) + 1.5,
            result.Psnr(Halves.Truth, (x, _) => x > 200)
        );
        AssertAbove(40, result.Psnr(Halves.Blurred, (x, _) => x < 110));
    }

    [Theory]
    [InlineData(32, 32)]
    [InlineData(33, 500)]
    [InlineData(1281, 1025)]
    public void Its_nodes_cover_a_picture_of_any_size(int width, int height)
    {
        (float least, float greatest) = Read(new Plane(width, height)).Spread(node => node.Chances.None).Range();
        Assert.Equal(1, least, 1e-5);
        Assert.Equal(1, greatest, 1e-5);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(3, 1)]
    [InlineData(3, 2)]
    [InlineData(8, 2)]
    public void A_reduced_plane_is_read_at_the_right_places(int factor, int cell)
    {
        Plane ramp = new Plane(240, 96).Draw((x, y) => x + (y * 2));
        var box = new Box(34, 22, 50, 40);
        AssertClose(
            new Picture(ramp.Crop(box).Pooled(cell)),
            new Picture(new Reduced(ramp.Pooled(factor), factor).Over(box, cell)),
            1e-3
        );
    }

    private static LagMap Read(Plane grey) =>
        new SmearMap(new SmearGate(MaskedImage.Of(new Picture(grey))), isDense: true, [], CancellationToken.None)
            .Levels[0]
            .Map;
}
