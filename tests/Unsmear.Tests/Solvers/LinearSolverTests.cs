using Unsmear.Fidelity;
using Unsmear.Solvers;

namespace Unsmear.Tests.Solvers;

public class LinearSolverTests
{
    private static readonly RestoreOptions Fast = new() { Length = 17, Quality = Quality.Fast };

    [Theory]
    [InlineData(203, 1)]
    [InlineData(203, 2)]
    [InlineData(256, 31)]
    [InlineData(241, 33)]
    [InlineData(300, 64)]
    [InlineData(289, 151)]
    public void The_row_solver_is_as_good_as_the_general_one_at_any_size(int width, int height)
    {
        Shot shot = Camera.Smear(Scene.Leaves(400, 240), 17, 0);
        var frame = new Box(0, 0, width, height);
        (Plane data, Picture truth) = (shot.Blurred.Planes[0].Crop(frame), shot.Truth.Crop(frame));
        var line = new LineBlur(17, 0);
        Box canvas = UniformSolver.Canvas(frame, line);
        Plane general = new DirectSolver(line, frame, canvas, 0.005).Solve(
            Observation.Bridged(data, frame, canvas.Width, canvas.Height),
            1,
            data.Blank()
        );
        var solver = new RowSolver(17, width, canvas.Width, 0.005);
        Plane apart = solver.Solve(data, data.Blank());
        AssertAbove(new Picture(general).Psnr(truth) - 0.2, new Picture(apart).Psnr(truth));
        Assert.True(solver.Solve(data, data).SameAs(apart));
    }

    [Theory]
    [InlineData(0, 256, 101)]
    [InlineData(0, 283, 64)]
    [InlineData(12, 290, 150)]
    [InlineData(90, 131, 250)]
    [InlineData(100, 160, 241)]
    public void A_long_smear_is_solved_on_half_the_pixels_and_loses_next_to_nothing(double angle, int width, int height)
    {
        const double Alpha = 0.02;
        (Shot shot, var frame) = (Camera.Smear(Scene.Leaves(400, 360), 40, angle, 0.01), new Box(0, 0, width, height));
        (Plane data, Picture truth) = (shot.Blurred.Planes[0].Crop(frame), shot.Truth.Crop(frame));
        var line = new LineBlur(40, angle);
        Box canvas = UniformSolver.Canvas(frame, line);
        Plane whole = new DirectSolver(line, frame, canvas, Alpha).Solve(
            Observation.Bridged(data, frame, canvas.Width, canvas.Height),
            2,
            data.Blank()
        );
        var filter = new LinearFilter(line, frame, Alpha);
        LinearFilter.Room room = filter.RoomFor(1, []);
        Work.Rows(data, y => filter.Put(room, 0, y, data.Row(y)));
        filter.Solve(room, 0);
        Work.Rows(data, y => filter.Get(room, 0, y, data.Row(y)));
        Assert.True(room.Layout.IsHalved);
        AssertAbove(new Picture(whole).Psnr(truth) - 0.1, new Picture(data).Psnr(truth));
    }

    [Theory]
    [InlineData(12, 0, 0.003)]
    [InlineData(40, 0, 0.0002)]
    [InlineData(40, 35, 0.02)]
    public void A_smear_that_leaves_fine_detail_is_not_halved(double length, double angle, double alpha) =>
        Assert.False(
            new LinearFilter(new LineBlur(length, angle), new Box(0, 0, 200, 100), alpha).RoomFor(1, []).Layout.IsHalved
        );

    [Fact]
    public void Halving_and_doubling_keep_a_slow_wave_at_any_width() => Assert.All(Enumerable.Range(64, 40), width =>
        {
            float[] wave = [.. Enumerable.Range(0, width).Select(x => MathF.Sin(x / 25f))];
            (var half, var back) = (new float[HalfBand.WidthFor(width)], new float[width]);
            HalfBand.Shrink(wave, half);
            HalfBand.Grow(half, back);
            Assert.All(wave.Zip(back), pair => Assert.Equal(pair.First, pair.Second, 0.006));
        });

    [Fact]
    public void The_two_halves_of_the_row_solver_meet_without_a_seam()
    {
        Plane data = Camera.Smear(Scene.Leaves(300, 200), 17, 0).Blurred.Planes[0];
        var solver = new RowSolver(17, data.Width, 320, 0.05);
        var middle = new Box(0, 60, data.Width, 60);
        Plane whole = solver.Solve(data, data.Blank()),
            lower = data.Crop(0, 30, data.Width, data.Height - 30);
        AssertClose(
            new Picture(whole.Crop(middle)),
            new Picture(solver.Solve(lower, lower).Crop(middle.Moved(0, -30))),
            1e-3
        );
    }

    [Fact]
    public void Fine_lines_that_fold_across_the_highest_frequency_are_not_amplified()
    {
        // Lines along the motion, a little too fine for the pixels, pass the smear whole and look like others that
        // would not.
        Picture lines = Pixels.Of(256, 256, 1, (x, y, _) =>
            0.5 + (0.02 * Math.Cos(2 * Math.PI * 0.52 * ((Math.Tan(Math.PI / 6) * x) + y)))
        );
        var line = new LineBlur(17, 30);
        Box canvas = UniformSolver.Canvas(lines.Bounds, line);
        Plane scene = new DirectSolver(line, lines.Bounds, canvas, 1e-4).Solve(
            Observation.Bridged(lines.Planes[0], lines.Bounds, canvas.Width, canvas.Height),
            2,
            new Plane(256, 256)
        );
        Assert.InRange(scene.Crop(64, 64, 128, 128).Range().Greatest - 0.5, 0.02, 0.08);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(90)]
    [InlineData(8)]
    [InlineData(97)]
    public void Fast_gains_at_the_borders_and_leaves_the_callers_picture_alone(double angle)
    {
        Shot shot = Camera.Smear(Scene.Leaves(640, 620), 17, angle);
        Picture before = shot.Blurred.Clone(),
            result = Restorer.Restore(shot.Blurred, Fast with { Angle = angle }).Picture;
        AssertClose(before, shot.Blurred, 0);
        foreach (
            Func<int, int, bool> border in new Func<int, int, bool>[]
            {
                (x, _) => x < 10,
                (x, _) => x >= result.Width - 10,
                (_, y) => y < 4,
                (_, y) => y >= result.Height - 4,
            }
        )
        {
            AssertAbove(shot.Blurred.Psnr(shot.Truth, border) + 2, result.Psnr(shot.Truth, border));
        }

        AssertClose(
            result,
            Restorer
                .Run(before, new Request(Fast with { Angle = angle }) { OverwritesInput = true }, null, default)
                .Picture,
            0
        );
    }
}
