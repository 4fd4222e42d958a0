using Unsmear.Blurs;

namespace Unsmear.Tests.Blurs;

public class ReshapingTests
{
    // An L: 20 px along the rows, and 8 down from its end.
    private static readonly PathBlur Bent = new(
        new Plane(31, 31).Paste(new Plane(20, 1).Fill(1), 4, 14).Paste(new Plane(1, 8).Fill(1), 23, 14).Gaussian(0.7)
    );

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1.6, 30)]
    [InlineData(0.5, -70)]
    public void A_path_is_scaled_and_turned_to_the_wanted_smear(double factor, double turn)
    {
        var wanted = new LineBlur(Bent.Length * factor, Bent.Angle + turn);
        PathBlur path = Assert.IsType<PathBlur>(Rescaled.Like(Bent, wanted));
        Assert.Equal(0, path.Smear.DistanceTo(wanted.Smear), 0.5);
    }

    [Fact]
    public void A_field_is_scaled_and_turned_at_every_place()
    {
        var field = new FieldBlur(
            100,
            80,
            new SmearField(new Plane(2, 2).Draw((x, _) => (x * 4) + Lane.Of(8)), new Plane(2, 2))
        );
        FieldBlur turned = Assert.IsType<FieldBlur>(Rescaled.Like(field, new LineBlur(2 * field.Typical.Length, 30)));
        Assert.Equal(2 * field.At(90, 10).Length, turned.At(90, 10).Length, 0.01);
        Assert.Equal(30, turned.At(90, 10).Angle, 0.01);
    }

    [Fact]
    public void A_stated_blur_of_no_size_is_not_called_restored() =>
        Assert.All<Blur>(
            [new LineBlur(0, 20), new ObjectsBlur([new MovingObject(new Box(4, 4, 30, 30), new LineBlur(0, 0))])],
            blur =>
                Assert.Equal(
                    Verdict.Sharp,
                    Restorer.Restore(Scene.Leaves(64, 64), new() { Blur = blur }).Estimate.Verdict
                )
        );
}
