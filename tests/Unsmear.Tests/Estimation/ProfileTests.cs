using Unsmear.Estimation.Spectra;
using Unsmear.Reports;

namespace Unsmear.Tests.Estimation;

/// <summary>Straight paths with uneven light along them.</summary>
public class ProfileTests
{
    private static readonly Picture Leaves = Scene.Leaves(360, 300, seed: 5);

    // The place along the path at a time from 0 to 1.
    private static Shot Uneven(Func<double, double> place, double angle)
    {
        double mean = Enumerable.Range(0, 1000).Average(i => place((i + 0.5) / 1000));
        return Camera.Take(
            Leaves,
            (_, _, t) =>
                (
                    (place(t + 0.5) - mean) * double.CosPi(angle / 180),
                    (mean - place(t + 0.5)) * double.SinPi(angle / 180)
                ),
            60,
            0.004
        );
    }

    [Theory]
    [InlineData("ghosts", 20)]
    [InlineData("ghosts", 200)]
    [InlineData("tail", 125)]
    [InlineData("leak", 60)]
    public void Uneven_light_is_found_the_right_way_round_and_removed(string kind, double angle)
    {
        Shot shot = Uneven(
            kind switch
            {
                "ghosts" => t => 8 * ((t > 0.55 ? 1 : 0) + (t > 0.85 ? 1 : 0)),
                "tail" => t => -6 * Math.Log(1 - (0.99 * t)),
                _ => t => 44 * Math.Max(0, t - 0.5),
            },
            angle
        );
        Restoration result = Restorer.Restore(shot.Blurred);
        PathBlur path = Assert.IsType<PathBlur>(result.Estimate.Blur);
        Assert.Equal(angle % 180, path.Angle, 3.0);
        Assert.NotEmpty(ProfilePlot.Of(path));
        AssertAbove(3, shot.GainOf(result.Picture));
    }

    [Fact]
    public void The_report_draws_each_ghost_in_its_place_and_no_profile_of_a_bent_path()
    {
        var light = new double[41];
        (light[0], light[40]) = (0.75, 0.25);
        (int Place, double Share)[] profile = ProfilePlot.Of(new Profile(30, light).ToBlur());
        Assert.Equal(0.75, profile.Where(each => Math.Abs(each.Place + 5) <= 2).Sum(each => each.Share), 0.05);
        Assert.Equal(0.25, profile.Where(each => Math.Abs(each.Place - 15) <= 2).Sum(each => each.Share), 0.05);
        Assert.Null(ProfilePlot.Svg(new PathBlur(Pixels.Of(15, 15, 1, (x, y, _) => x == 0 || y == 0 ? 1 : 0))));
    }

    [Fact]
    public void A_quadratic_program_holds_at_zero_what_would_be_negative() =>
        Assert.Equal(
            [1.5, 0, 2],
            NonNegative.Solve(
                new double[,]
                {
                    { 2, 1, 0 },
                    { 1, 2, 0 },
                    { 0, 0, 1 },
                },
                [3, 0, 2],
                [0, 1, 0]
            ),
            (a, b) => Math.Abs(a - b) < 1e-9
        );
}
