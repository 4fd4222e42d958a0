using System.Security.Cryptography;
using System.Text.Json;
using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Solvers;
using Unsmear.Tests.Cli;
using Unsmear.Training.Samples;

namespace Unsmear.Tests.Solvers;

public class LearnedPriorTests : Workspace
{
    private static Picture Restored(Picture blurred, Prior prior, double length = 15, double angle = 40) =>
        Restorer
            .Restore(
                blurred,
                new RestoreOptions
                {
                    Length = length,
                    Angle = angle,
                    Prior = prior,
                },
                null,
                TestContext.Current.CancellationToken
            )
            .Picture;

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void It_beats_the_classic_prior(int channels, bool linearLight)
    {
        Shot shot = Camera.Take(Scene.Leaves(300, 260, 4, channels), Camera.Straight(15, 40), 15, 0.01, linearLight);
        AssertAbove(
            shot.GainOf(Restored(shot.Blurred, Prior.Classic)) + 0.1,
            shot.GainOf(Restored(shot.Blurred, Prior.Learned))
        );
    }

    [Fact]
    public void It_serves_lanes_and_moving_things()
    {
        Shot lanes = Camera.Take(Scene.Leaves(300, 260, 4), (_, y, t) => (t * (y < 130 ? 12 : 19), 0), 19);
        AssertGains(lanes, new RestoreOptions { Blur = SegmentBlur.Parse("0-116:12,116-:19", asLanes: true) }, null);
        var car = new Car(new Box(70, 80, 150, 60), 16, 0);
        Shot street = Street.Take(Scene.Leaves(300, 220, 3), car);
        AssertGains(
            street,
            new RestoreOptions { Blur = new ObjectsBlur([new MovingObject(car.Box, new LineBlur(16, 0))]) },
            car.Covers
        );

        static void AssertGains(Shot shot, RestoreOptions options, Func<int, int, bool> counts) =>
            AssertAbove(
                Restorer.Restore(shot.Blurred, options with { Prior = Prior.Classic }).Picture.Psnr(shot.Truth, counts)
                    + 0.1,
                Restorer.Restore(shot.Blurred, options).Picture.Psnr(shot.Truth, counts)
            );
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(0.08)]
    public void Flat_grey_and_pure_noise_gain_no_structure(double noise)
    {
        Picture blank = Camera.Noisy(Pixels.Of(200, 160, 1, (_, _, _) => 0.5), noise);
        Plane result = Restored(blank, Prior.Learned).Planes[0];
        Assert.InRange(
            result.Deviation(),
            0,
            Math.Max(0.5 / 255, Restored(blank, Prior.Classic).Planes[0].Deviation() + (0.05 * noise))
        );
        Assert.Equal(blank.Planes[0].Mean(), result.Mean(), 0.5 / 255);
    }

    [Fact]
    public void Where_a_network_contradicts_the_data_the_classic_result_stays()
    {
        (Picture classic, Picture learned) = WithLastLayer(weights =>
            Array.ConvertAll(weights, weight => weight * 100)
        );
        AssertAbove(50, learned.Psnr(classic));
    }

    [Fact]
    public void A_network_s_slight_bias_is_set_right_by_the_data()
    {
        (Picture classic, Picture learned) = WithLastLayer(weights =>
            [.. weights[..^16], .. weights[^16..].Select(bias => bias + 0.2f)]
        );
        AssertAbove(Smeared.GainOf(classic) + 0.3, Smeared.GainOf(learned));
        Assert.Equal(classic.Planes[0].Mean(), learned.Planes[0].Mean(), 5e-4);
    }

    private static (Picture Classic, Picture Learned) WithLastLayer(Func<float[], float[]> change)
    {
        (MaskedImage image, IConvolution blur) = (MaskedImage.Of(Smeared.Blurred), new LineBlur(15, 40));
        Box canvas = UniformSolver.Canvas(image.Bounds, blur);
        var statistics = new Statistics(0.005, 0.005, 0.07, false) { Smear = ((Blur)blur).Typical };
        var observation = new Observation(image, image.Bounds, canvas.Width, canvas.Height, false);
        Plane[] scene =
        [
            new DirectSolver(blur, image.Bounds, canvas, statistics.QuadraticWeight).Solve(
                observation.Data[0],
                2,
                observation.Data[0].Blank()
            ),
        ];
        var classic = new Picture(scene[0].Crop(image.Bounds));
        float[][] arrays = Weights.Embedded("prior.weights");
        arrays[^1] = change(arrays[^1]);
        var step = new SpectralStep(observation, blur.Response(canvas.Width, canvas.Height), scene);
        Solver.Solve(
            step,
            scene,
            () =>
                new ScenePrior(observation, step, statistics, Quality.Balanced)
                {
                    Network = new Network(SceneNetwork.Stages, arrays),
                },
            TestContext.Current.CancellationToken
        );
        return (classic, new Picture(scene[0].Crop(image.Bounds)));
    }

    [Theory]
    [InlineData(9, 3, true)]
    [InlineData(-9, 3, false)]
    [InlineData(2, 7, false)]
    [InlineData(2, -7, true)]
    public void Streamed_answers_are_those_of_the_whole_network_on_its_training_inputs(
        double x,
        double y,
        bool isColour
    )
    {
        (Smear smear, Box part) = (new Smear(x, y), new Box(6, 10, 200, 212));
        Plane[] views =
        [
            .. Enumerable
                .Range(0, SceneNetwork.Views)
                .Select(i => isColour || i is < 3 or 7 ? Noise(210, 230, i) : new Plane(210, 230)),
        ];
        float[] facts = SceneNetwork.Facts(smear, [0.3f, -0.5f, 0.5f, -0.5f, 0, -0.5f]);
        Turn turn = isColour ? Turn.For(smear) : Turn.For(smear).UpsideDown;
        Plane answer = Answer();
        Assert.True(answer.SameAs(Work.Alone(Answer)));

        // Within another loop, whose other core falls idle and takes over a part.
        Assert.True(answer.SameAs(Work.Select(2, i => i == 0 ? Answer() : answer)[0]));

        Features whole = SceneNetwork.Trained.Run(
            PriorShot.Inputs(
                Array.ConvertAll(views, view =>
                    PriorShot.Turned(
                        view.WrappedWindow(part.X - 24, part.Y - 24, part.Width + 48, part.Height + 48),
                        turn
                    )
                ),
                facts
            )
        );
        Assert.All(PriorShot.Phases(PriorShot.Turned(answer.Crop(part), turn)).Index(), phase =>
            AssertClose(
                new Picture(
                    whole.Channel((isColour ? 8 : 0) + phase.Index).Crop(12, 12, phase.Item.Width, phase.Item.Height)
                ),
                new Picture(phase.Item),
                2e-4 * Networks.NetworkTests.Coarseness
            )
        );

        Plane Answer() =>
            SceneNetwork.Answer(SceneNetwork.Trained, isColour ? views : [.. views[..3], views[^1]], facts, turn, part)[
                ^1
            ];
    }

    [Theory]
    [InlineData(9, 3, 2)]
    [InlineData(2, -7, 4)]
    [InlineData(2, 7, 3)]
    [InlineData(-9, 3, 5)]
    public void A_shifted_view_answers_as_a_part_that_starts_as_much_earlier_does(double x, double y, int way)
    {
        (Turn turn, var part) = (Turn.For(new Smear(x, y)).Varied(way), new Box(30, 34, 61, 50));
        Plane[] views = [.. Enumerable.Range(0, 4).Select(i => Noise(128, 120, i))];
        float[] facts = SceneNetwork.Facts(new Smear(x, y), [0.3f, -0.5f, 0.5f, -0.5f, 0, -0.5f]);
        (int across, int down) = turn.Transposes ? (turn.Shift.Down, turn.Shift.Along) : turn.Shift;
        var plain = new Turn(turn.MirrorsAcross, turn.MirrorsDown, turn.Transposes);
        Assert.NotEqual((0, 0), turn.Shift);
        AssertClose(
            Answer(plain, part.Grown(across, down)),
            Answer(turn, part),
            2e-4 * Networks.NetworkTests.Coarseness
        );

        Picture Answer(Turn laid, Box box) =>
            new(SceneNetwork.Answer(SceneNetwork.Trained, views, facts, laid, box)[0].Crop(part));
    }

    [Fact]
    public void With_a_rough_kernel_it_beats_the_classic_blend()
    {
        Shot shot = Camera.Take(Scene.Leaves(340, 300, 4, 3), Camera.Shaken(22), 24, 0.01, linearLight: true);
        var options = new RestoreOptions { Blur = RoughKernelTests.KernelOf(Camera.Shaken(23.2)) };
        Assert.True(Analysis.Of(shot.Blurred, options, null, default).Statistics.Caution > 0);
        Picture classic = Restorer.Restore(shot.Blurred, options with { Prior = Prior.Classic }).Picture;
        AssertAbove(shot.GainOf(classic) + 0.2, shot.GainOf(Restorer.Restore(shot.Blurred, options).Picture));
    }

    [Fact]
    public void The_JSON_and_the_report_name_the_prior_and_its_weights()
    {
        byte[] Bytes(string name) =>
            File.ReadAllBytes(Path.Join(Repository.Root, $"src/Unsmear/Priors/{name}.weights"));
        string hash = Convert.ToHexStringLower(SHA256.HashData([.. Bytes("prior"), .. Bytes("rough")]));
        string[] run = ["restore", Save("a.png", Smeared.Blurred), "--json", "--overwrite"];
        JsonElement learned = Succeed([.. run, "--report", PathOf("a.html")]).Lines[0];
        JsonElement classic = Succeed([.. run, "--prior", "classic"]).Lines[0];
        Assert.Equal(
            ("learned", hash),
            (learned.GetProperty("prior").GetString(), learned.GetProperty("weights").GetString())
        );
        Assert.Contains(hash, File.ReadAllText(PathOf("a.html")));
        Assert.Equal(
            ("classic", false),
            (classic.GetProperty("prior").GetString(), classic.TryGetProperty("weights", out _))
        );
        Assert.False(Succeed([.. run, "--quality", "fast"]).Lines[0].TryGetProperty("prior", out _));
    }
}
