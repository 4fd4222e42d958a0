using CsCheck;
using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;

namespace Unsmear.Tests.Solvers;

public class TilingTests
{
    private static readonly LineBlur Line = new(21.5, 30);
    private static readonly Shot Oblique = Camera.Smear(Scene.Leaves(360, 300), Line.Length, Line.Angle);

    [Fact]
    public void Tiles_leave_no_seam()
    {
        static bool OnSeam(int x, int y) => Math.Abs(x - 165) < 10 || Math.Abs(y - 135) < 10;
        (Picture tiled, Picture whole) = (Solved(100), Solved(1000));
        Assert.NotEqual(whole.Values(), tiled.Values());
        Assert.Equal(whole.Psnr(Oblique.Truth, OnSeam), tiled.Psnr(Oblique.Truth, OnSeam), 0.3);
    }

    [Fact]
    public void Many_tiles_give_the_same_bytes_on_one_thread() =>
        AssertClose(Work.Alone(() => Solved(100)), Solved(100), 0);

    // Each tile reads its neighbours' pixels, so a result that was laid too early would show.
    [Fact]
    public void A_result_may_take_the_place_of_its_input() =>
        Gen.Select(Gen.Int[100, 700], Gen.Int[100, 500], Gen.Bool)
            .Holds(
                c =>
                {
                    Plane input = Noise(c.Item1, c.Item2, 1).Gaussian(1);
                    MaskedImage image = MaskedImage.Of(new Picture(input)).Reworked([input], null, 1);
                    Plane expected = image.Colours[0].BoxMean(9);
                    Plane result = Tiling.Solve(
                        c.Item3 ? image.Expendable() : image,
                        (0, 0),
                        100,
                        (tile, _) => [tile.Colours[0].BoxMean(9)],
                        null
                    )[0];
                    AssertClose(new Picture(expected), new Picture(result), 1e-6);
                    Assert.True(
                        Math.Max(c.Item1, c.Item2) <= 100 || c.Item3 == ReferenceEquals(result, image.Colours[0])
                    );
                },
                20
            );

    [Fact]
    public void A_large_picture_keeps_its_few_impulses_until_a_part_is_cut()
    {
        Plane large = Camera
            .Noisy(Pixels.Of(200, 200, 1, (_, _, _) => 0.4), 0.004)
            .Planes[0]
            .WrappedWindow(0, 0, 2600, 2000);
        large[1500, 1010] = 1;
        var image = MaskedImage.Of(new Picture(large));
        MaskedImage part = image.Tile(new Box(1400, 1000, 300, 200), new Box(0, 0, 300, 200));
        Assert.Same(large, image.Colours[0]);
        Assert.Equal(0.4, part.Colours[0][100, 10], 0.02);
        Assert.Equal((0, 1), (part.Seen[100, 10], part.Seen[101, 10]));
    }

    [Fact]
    public void Lamps_come_out_the_same_on_small_canvases_as_on_the_whole()
    {
        var night = new Canvas(Scene.Leaves(400, 320, channels: 3).Select(v => 0.6 * v));
        Array.ForEach([(22, 60), (250, 120), (275, 135), (170, 230)], ((int X, int Y) lamp) =>
            night.Disc(lamp.X, lamp.Y, 3.5, 3)
        );
        var tile = MaskedImage.Of(
            Camera.Take(night.Picture, Camera.Straight(Line.Length, Line.Angle), 25, 0.003, linearLight: true).Blurred
        );
        var lamps = LampLayer.Find(tile, Line.Smear, linearLight: true);
        var solver = new UniformSolver(tile, lamps, Line, new Statistics(0.005, 0.005, 0.07, true), Quality.Fast);
        (Plane[] local, Plane[] whole) = (
            Array.ConvertAll(solver.Scene, plane => plane.Clone()),
            Array.ConvertAll(solver.Scene, plane => plane.Clone())
        );
        lamps.AddTo(local, solver.Observation, Line);
        lamps.AddTo(
            whole,
            solver.Observation,
            new ConvolutionOperator(((IConvolution)Line).Response(whole[0].Width, whole[0].Height))
        );
        Assert.True(Shown(solver.Scene).Psnr(Shown(whole)) < 35);
        AssertAbove(48, Shown(local).Psnr(Shown(whole)));

        Picture Shown(Plane[] scene) => new(solver.Observation.CutToFrame(scene));
    }

    private static Picture Solved(int side)
    {
        Statistics statistics = new Statistics(0.005, 0.005, 0.08, false).Asked(1, Prior.Learned);
        return new(
            Tiling.Solve(
                MaskedImage.Of(Oblique.Blurred),
                (9.3, 5.4),
                side,
                (tile, _) => UniformSolver.Solve(tile, Line, statistics, Quality.Balanced, default),
                null
            )
        );
    }
}
