namespace Unsmear.Tests.Numerics;

public class IslandTests
{
    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(1, 30, 0.6)]
    [InlineData(37, 23, 0)]
    [InlineData(37, 23, 0.2)]
    [InlineData(37, 23, 0.4)]
    [InlineData(64, 50, 0.55)]
    public void Islands_are_those_of_a_flood_fill(int width, int height, double share)
    {
        var (random, plane) = (new Random(width), new Plane(width, height));
        var left = new List<(int X, int Y)>();
        for (int i = 0; i < width * height; i++)
        {
            if (random.NextDouble() < share)
            {
                left.Add((i % width, i / width));
                plane[i % width, i / width] = 2;
            }
        }

        foreach (Island island in Islands.Of(plane))
        {
            List<(int X, int Y)> flooded = [left[0]];
            left.RemoveAt(0);
            for (int i = 0; i < flooded.Count; i++)
            {
                var near = left.FindAll(at => Math.Abs(at.X - flooded[i].X) < 2 && Math.Abs(at.Y - flooded[i].Y) < 2);
                flooded.AddRange(near);
                left.RemoveAll(near.Contains);
            }

            Assert.Equal(flooded.Order(), island.Order());
            Assert.Equal((flooded.Count, Islands.BoxOf(flooded)), (island.Count, island.Box));
            Assert.Equal(2 * flooded.Count, island.SumOf(plane));
            Assert.True(island.Mask().SameAs(island.Paint(plane.Blank(), 1).Crop(island.Box)));
        }

        Assert.Empty(left);
    }

    [Fact]
    public void An_island_is_cut_to_a_mask()
    {
        Island bar = Assert.Single(Islands.Of(new Plane(9, 3).Paste(new Plane(5, 1).Fill(1), 2, 1)));
        Assert.Equal([(2, 1), (3, 1), (6, 1)], bar.Under(new Plane(9, 3).Fill(1).Paste(new Plane(2, 3), 4, 0)));
        Assert.Null(bar.Under(new Plane(9, 3)));
    }
}
