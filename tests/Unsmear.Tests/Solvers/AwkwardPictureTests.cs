namespace Unsmear.Tests.Solvers;

public class AwkwardPictureTests
{
    private static readonly RestoreOptions[] Ways =
    [
        new(),
        new()
        {
            Length = 9,
            Angle = 30,
            Quality = Quality.Best,
        },
        new()
        {
            Blur = new DefocusBlur(5),
            Quality = Quality.Fast,
            Gamma = Gamma.Srgb,
        },
        new() { Blur = SegmentBlur.Parse("0-:7"), Quality = Quality.Best },
        .. Enum.GetValues<Method>()
            .SelectMany(method =>
                new[] { 0, 50 }.Select(angle => new RestoreOptions
                {
                    Length = 5,
                    Angle = angle,
                    Method = new NamedMethod(method),
                })
            ),
    ];

    [Theory]
    [InlineData(1, 1, 1, 0.5)]
    [InlineData(57, 1, 3, -1)]
    [InlineData(1, 40, 2, -1)]
    [InlineData(17, 16, 4, -1)]
    [InlineData(71, 45, 1, 0)]
    [InlineData(71, 45, 3, 1)]
    [InlineData(40, 300, 1, double.NaN)]
    public void Every_way_keeps_the_size_and_gives_finite_values(int width, int height, int channels, double level)
    {
        var random = new Random(1);
        Picture picture = Pixels.Of(width, height, channels, (x, _, _) =>
            level < 0 || (double.IsNaN(level) && x % 9 > 0) ? random.NextDouble() : level
        );
        Assert.All(Ways, options =>
        {
            Restoration result = Restorer.Restore(picture, options);
            Assert.Equal(
                (width, height, channels),
                (result.Picture.Width, result.Picture.Height, result.Picture.Channels)
            );
            Assert.True(double.IsFinite(result.Estimate.Noise + result.Estimate.Confidence));
            Assert.True(result.Estimate.Blur.Kind == BlurKind.None || result.Picture.Values().All(float.IsFinite));
        });
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-1)]
    public void Every_search_ends_on_a_picture_with_nothing_to_find(double level)
    {
        var random = new Random(1);
        Picture picture = Pixels.Of(140, 100, 1, (_, _, _) => level < 0 ? random.NextDouble() : level);
        RestoreOptions[] searches =
        [
            .. Enum.GetValues<BlurKind>().Select(kind => new RestoreOptions { Model = kind }),
            .. Enum.GetValues<Estimator>().Select(estimator => new RestoreOptions { Estimator = estimator }),
            new() { Length = 90 },
            new() { Angle = 10 },
            new() { Blur = SegmentBlur.Parse("0-70,70-", 20) },
            new()
            {
                Blur = new ObjectsBlur([
                    MovingObject.Parse("10,10,60,50"),
                    MovingObject.Parse("100,60,20,20:8@0"),
                    MovingObject.Parse("0,0,4,4:8@0"),
                ]),
            },
        ];
        Assert.All(searches, options =>
            Assert.All(Restorer.Restore(picture, options).Picture.Values(), value => Assert.True(float.IsFinite(value)))
        );
    }
}
