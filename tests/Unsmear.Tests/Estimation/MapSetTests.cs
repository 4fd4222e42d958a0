using Unsmear.Estimation.Maps;

namespace Unsmear.Tests.Estimation;

public class MapSetTests
{
    [Fact]
    public void The_maps_support_a_lane_only_where_something_moved()
    {
        Picture lanes = Camera.Take(Scene.Leaves(420, 340), (_, y, t) => (y < 170 ? 16 * t : 0, 0), 16).Blurred;
        var maps = new MapSet(lanes.Planes[0], lanes.Bounds);
        Assert.InRange(maps.Support(SegmentBlur.Parse("0-158:16", asLanes: true)), 0.7, 1);
        Assert.InRange(maps.Support(SegmentBlur.Parse("158-:16", asLanes: true)), 0, 0.3);
    }
}
