using CsCheck;
using Unsmear.Blurs;

namespace Unsmear.Tests.Blurs;

public class VaryingOperatorTests
{
    [Fact]
    public void A_random_field_passes_the_adjoint_test() =>
        Gen.Select(Gen.Int[1, 50], Gen.Int[1, 60], Gen.Int[0, 999])
            .Holds(
                c =>
                {
                    var field = new SmearField(
                        Noise(c.Item1, c.Item2, c.Item3).Map(v => v * 20),
                        Noise(c.Item1, c.Item2, c.Item3 + 1).Map(v => v * 14)
                    )
                    {
                        Bend = new Smear(c.Item3 % 3 * 7, c.Item3 % 2 * -9),
                    };
                    (Box frame, int width, int height) = VaryingOperator.Layout(field);
                    Plane a = Noise(width, height, 1),
                        b = Noise(width, height, 2),
                        forward = a.Blank(),
                        backward = a.Blank();
                    var blur = new VaryingOperator(field, frame, a);
                    blur.Apply(a, forward);
                    blur.ApplyAdjoint(b, backward);
                    Assert.Equal(Dot(forward, b), Dot(a, backward), 1e-4);
                },
                8
            );

    [Fact]
    public void A_bent_field_blurs_as_the_camera_does_and_only_it_needs_version_2()
    {
        const string Straight =
            """{"kind":"varying","field":"""
            + """{"width":120,"height":90,"dx":[[12,12],[12,12]],"dy":[[0,0],[0,0]]},"version":1}""";
        Blur bent = BlurJson.Parse(Straight.Replace("[0,0]]", """[0,0]],"bendX":3.6,"bendY":9.6"""));
        Picture scene = Scene.Leaves(120, 90),
            expected = Camera.Sweep(scene, Camera.Curved(12, 0, 0.2, 0.3), 16);
        AssertAbove(
            50,
            Simulator
                .Simulate(scene, new SimulateOptions(bent))
                .Psnr(expected, (x, y) => x is > 12 and < 108 && y is > 12 and < 78)
        );
        Assert.Equal(bent, BlurJson.Parse(BlurJson.Format(bent)));
        Assert.NotEqual(bent, BlurJson.Parse(Straight));
        Assert.EndsWith("\"version\":2}", BlurJson.Format(bent));
        Assert.EndsWith("\"version\":1}", BlurJson.Format(BlurJson.Parse(Straight)));
    }

    [Fact]
    public void Every_kind_of_edge_passes_the_adjoint_test()
    {
        Blur[] blurs =
        [
            new LineBlur(6, 0),
            new LineBlur(7.5, 125),
            new PathBlur(Pixels.Of(4, 2, 1, (x, y, _) => 1 + x + (5 * x * y))),
            SegmentBlur.Parse("0-9:3,9-:6.4", 90),
            SegmentBlur.Parse("0-9:3,9-:6.4", 30),
        ];
        foreach (
            FramedBlur blur in from each in blurs
            from edges in Enum.GetValues<Edges>()
            select FramedBlur.OfData(each, edges, new Box(0, 0, 33, 27))
        )
        {
            Plane scene = Noise(blur.Across.Scene, blur.Down.Scene, 1),
                data = Noise(33, 27, 2);
            Assert.Equal(Dot(blur.Apply(scene), data), Dot(scene, blur.ApplyAdjoint(data)), 1e-4);
        }
    }

    [Theory]
    [InlineData(Edges.Truncated, "3,6")]
    [InlineData(Edges.Diffused, "0,1,3,6,5,3")]
    [InlineData(Edges.Periodic, "4,3,6,5")]
    [InlineData(Edges.Zero, "1,3,6,5")]
    [InlineData(Edges.Replicate, "1,3,6,8")]
    [InlineData(Edges.Mirror, "1,3,6,8")]
    public void Three_equal_samples_sum_as_the_edges_say(Edges edges, string sums)
    {
        float[] expected = [.. sums.Split(',').Select(sum => (sum[0] - '0') / 3f)];
        foreach (Blur blur in new Blur[] { new LineBlur(3, 0), SegmentBlur.Parse("0-:3") })
        {
            AssertClose(
                Picture.FromFloats(expected, expected.Length, 1),
                Simulator.Simulate(Picture.FromFloats([0, 1, 2, 3], 4, 1), new SimulateOptions(blur) { Edges = edges }),
                1e-5
            );
        }
    }

    [Fact]
    public void An_oblique_length_map_matches_a_moving_camera_and_survives_its_JSON()
    {
        Picture scene = Scene.Leaves(100, 80);
        var blur = new LengthMapBlur(Pixels.Of(100, 80, 1, (x, y, _) => 4 + (0.1 * x) + (y > 40 ? 5 : 0)), 30);
        Picture swept = Camera.Sweep(scene, (x, y, t) => Camera.Straight(blur.Lengths[x, y], 30)(x, y, t), 19);
        AssertAbove(
            48,
            Simulator
                .Simulate(scene, new SimulateOptions(blur))
                .Psnr(swept, (x, y) => x is > 10 and < 90 && y is > 10 and < 70)
        );
        Assert.Equal(blur, BlurJson.Parse(BlurJson.Format(blur)));
    }
}
