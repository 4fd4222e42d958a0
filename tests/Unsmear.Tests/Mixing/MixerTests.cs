using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Mixing;

public class MixerTests : Workspace
{
    // The left of it is sharp.
    private static readonly Shot Halves = Camera.Take(
        Scene.Leaves(380, 240, 5, 3),
        (x, _, t) => (x < 190 ? 0 : 13 * t, 0),
        13,
        linearLight: true
    );

    [Theory]
    [InlineData(Prior.Classic, 600)]
    [InlineData(Prior.Learned, 600)]
    [InlineData(Prior.Learned, 1300)]
    public void A_wrong_blur_leaves_a_sharp_picture_as_it_is(Prior prior, int width)
    {
        Picture sharp = Scene.Leaves(width, 200);
        Restoration result = Told(sharp, new LineBlur(31, 100), new RestoreOptions { Prior = prior });
        Assert.Equal(Verdict.Unresolved, result.Estimate.Verdict);
        Assert.Equal([new LineBlur(31, 100)], result.Estimate.Guesses);
        AssertClose(sharp, result.Picture, 0);
    }

    [Fact]
    public void A_blur_that_fits_half_the_picture_is_removed_there_alone()
    {
        Picture result = Told(Halves.Blurred, new LineBlur(13, 0), new RestoreOptions()).Picture;
        AssertAbove(4, GainOnTheRight(result));
        AssertAbove(100, result.Psnr(Halves.Blurred, (x, _) => x < 120));
    }

    [Fact]
    public void A_right_draft_keeps_most_of_its_gain()
    {
        double obeyed = Smeared.GainOf(Restorer.Restore(Smeared.Blurred, new() { Length = 15, Angle = 40 }).Picture);
        AssertAbove(0.85 * obeyed, Smeared.GainOf(Told(Smeared.Blurred, new LineBlur(15, 40), new(), 0.88).Picture));
    }

    [Fact]
    public void No_impulse_comes_back_where_the_change_is_small()
    {
        Picture speckled = Simulator.Simulate(Smeared.Blurred, new SimulateOptions(Blur.None) { Impulses = 0.02 });
        double Gain(Picture input) => Smeared.GainOf(Told(input, new LineBlur(15, 40), new(), 0.88).Picture);
        AssertAbove(Gain(Smeared.Blurred) - 0.5, Gain(speckled));
    }

    [Fact]
    public void Under_the_classic_prior_a_draft_is_taken_whole()
    {
        var options = new RestoreOptions { Prior = Prior.Classic };
        Restoration result = Told(Smeared.Blurred, new LineBlur(15, 40), options);
        AssertClose(
            Restorer.Restore(Smeared.Blurred, options with { Length = 15, Angle = 40 }).Picture,
            result.Picture,
            0
        );
        Assert.DoesNotContain("mixed", BlurJson.Format(result.Estimate.Blur));
    }

    [Fact]
    public void With_no_draft_the_map_restores_and_says_what_moved()
    {
        Restoration result = Told(Halves.Blurred, Blur.None, new RestoreOptions(), 0.2);
        AssertAbove(2, GainOnTheRight(result.Picture));
        Smear said = result.Estimate.Blur is FieldBlur field ? field.At(320, 110).Smear : result.Estimate.Blur.Typical;
        Assert.InRange(said.DistanceTo(new Smear(13, 0)), 0, 1);
        AssertClose(result.Picture, Restated(result.Estimate.Blur), 0);
    }

    [Fact]
    public void A_saved_blur_repeats_the_mix_unless_it_is_to_be_obeyed()
    {
        Restoration result = Told(Halves.Blurred, new LineBlur(13, 0), new RestoreOptions());
        Assert.Equal(new LineBlur(13, 0), result.Estimate.Blur);
        Assert.EndsWith(
            "\"mixed\":{\"confidence\":0.6,\"solved\":1},\"version\":3}",
            BlurJson.Format(result.Estimate.Blur)
        );
        AssertClose(result.Picture, Restated(result.Estimate.Blur), 0);
        AssertClose(Restated(new LineBlur(13, 0)), Restated(result.Estimate.Blur.Obeyed()), 0);
    }

    [Fact]
    public void A_box_confines_it_also_when_saved()
    {
        var box = new Box(230, 60, 100, 90);
        Restoration result = Restorer.Restore(
            Halves.Blurred,
            new() { Blur = new ObjectsBlur([new MovingObject(box)]) }
        );
        AssertAbove(2, GainIn(result.Picture, box));
        AssertAbove(100, result.Picture.Psnr(Halves.Blurred, (x, y) => !box.Grown(16, 16).Holds(new Smear(x, y))));
        AssertClose(result.Picture, Restated(result.Estimate.Blur), 0);
    }

    [Fact]
    public void The_result_does_not_depend_on_the_threads() =>
        AssertClose(
            Told(Halves.Blurred, new LineBlur(13, 0), new()).Picture,
            Work.Alone(() => Told(Halves.Blurred, new LineBlur(13, 0), new())).Picture,
            0
        );

    [Fact]
    public void The_report_maps_what_was_changed()
    {
        File.WriteAllText(
            PathOf("blur.json"),
            """{"kind":"line","length":13,"angle":0,"mixed":{"confidence":0.6,"solved":1}}"""
        );
        Succeed("restore", Save("a.png", Halves.Blurred), "--blur", PathOf("blur.json"), "--report", PathOf("a.html"));
        Assert.Contains("What was changed", File.ReadAllText(PathOf("a.html")));
        Plane sureness = Told(Halves.Blurred, new LineBlur(13, 0), new()).Sureness.Planes[0];
        Assert.Equal(0, sureness.Crop(0, 0, 14, sureness.Height).Mean());
        AssertAbove(0.7, sureness.Crop(28, 0, 16, sureness.Height).Mean());
    }

    [Theory]
    [InlineData("""{"confidence":2,"solved":1}""", "from 0 to 1")]
    [InlineData("""{"confidence":0.5}""", "solved")]
    [InlineData("""{"confidence":0.5,"solved":1,"within":["here"]}""", "not a box")]
    [InlineData("""{"confidence":0.5,"solved":1,"within":["900,0,50,50"]}""", "inside the picture")]
    [InlineData("7", "an object")]
    public void Bad_settings_get_their_cause(string settings, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<UnsmearException>(() =>
                    Restated(BlurJson.Parse($$"""{"kind":"line","length":13,"angle":0,"mixed":{{settings}}}"""))
                )
                .Message
        );

    private static Restoration Told(Picture picture, Blur blur, RestoreOptions options, double confidence = 0.6) =>
        Restorer.Run(picture, new Request(options) { Settled = new BlurEstimate(blur, confidence, []) }, null, default);

    private static Picture Restated(Blur blur) =>
        Restorer.Restore(Halves.Blurred, new RestoreOptions { Blur = BlurJson.Parse(BlurJson.Format(blur)) }).Picture;

    private static double GainOnTheRight(Picture result) => GainIn(result, new Box(210, 0, 200, 300));

    private static double GainIn(Picture result, Box box) =>
        result.Psnr(Halves.Truth, (x, y) => box.Holds(new Smear(x, y)))
        - Halves.Blurred.Psnr(Halves.Truth, (x, y) => box.Holds(new Smear(x, y)));
}
