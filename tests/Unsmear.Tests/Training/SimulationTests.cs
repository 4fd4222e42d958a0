using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Scoring;
using Unsmear.Tests.Cli;
using Unsmear.Training;
using Unsmear.Training.Labelling;
using Unsmear.Training.Layers;
using Unsmear.Training.Lettering;
using Unsmear.Training.Photography;
using Unsmear.Training.Samples;
using Unsmear.Training.Scenery;

namespace Unsmear.Tests.Training;

public class SimulationTests : Workspace
{
    [Fact]
    public void Both_renderers_agree_with_the_independent_camera()
    {
        Picture scene = Scene.Leaves(200, 160);
        Smear[] path =
        [
            .. Enumerable
                .Range(0, 80)
                .Select(step => Camera.Shaken(18)(0, 0, ((step + 0.5) / 80) - 0.5))
                .Select(at => new Smear(at.X, at.Y)),
        ];
        Picture expected = Camera.Sweep(scene, Camera.Shaken(18), 38);
        AssertAbove(48, new Picture(Shutter.Along(scene.Planes, path)).Psnr(expected, IsInside));
        AssertAbove(
            48,
            new Picture(Shutter.Swept(scene.Planes, path.Length, (_, _, step) => path[step])).Psnr(expected, IsInside)
        );

        static bool IsInside(int x, int y) => x is > 32 and < 168 && y is > 20 and < 140;
    }

    [Fact]
    public void The_text_camera_blurs_every_sign_as_it_says()
    {
        const string Fonts = "/usr/share/fonts";
        Assert.SkipUnless(Directory.Exists(Fonts), "There are no fonts to draw with.");
        Save("photos/one.png", Scene.Leaves(700, 500, channels: 3));
        var camera = new TextCamera(new PhotoFolder(PathOf("photos")), new FontFolder(Fonts));
        Assert.All(Enum.GetValues<Sign>(), sign =>
        {
            TextShot shot = camera.Take(new TextSetup(sign, 112, 56, 3, 16), RandomDraws.For((int)sign));
            Assert.Equal(sign is not (Sign.None or Sign.BlankPlate), shot.Text.Mean() > 0.1);
            Assert.True(Error(shot.Smear) < Error(new Smear(-shot.Smear.Y, shot.Smear.X)));

            double Error(Smear smear) =>
                Shutter
                    .Through(shot.Sharp, new LineBlur(smear.Length, smear.Angle, shot.Defocus))[0]
                    .Map(shot.Stored[0], (a, b) => a - b)
                    .Crop(12, 12, 88, 32)
                    .Deviation();
        });
    }

    [Fact]
    public void A_number_gives_the_same_photograph_and_every_third_needs_nothing()
    {
        Save("photos/one.png", Scene.Leaves(700, 500, channels: 3));
        var camera = new SimulatedCamera(new PhotoFolder(PathOf("photos")));
        Photograph[] taken = [.. Enumerable.Range(0, 12).Select(camera.Take)];
        AssertClose(taken[5].Taken, camera.Take(5).Taken, 0);
        Assert.All(taken.Where((_, number) => number % 3 == 0), each => Assert.Equal(Motion.Still, each.Kind));
        Assert.True(taken.Select(each => each.Kind).Distinct().Count() > 3);
        Assert.All(taken, each =>
            AssertAbove(each is { Kind: Motion.Still, IsHandled: false } ? 24 : 8, each.Taken.Psnr(each.Truth))
        );
    }

    [Fact]
    public void Every_handling_leaves_an_example_in_which_the_true_line_gains()
    {
        Shot shot = Camera.Smear(Scene.Leaves(300, 240, channels: 3), 12, 20);
        LabelledCandidates[] examples =
        [
            .. Enumerable
                .Range(0, 20)
                .Select(number =>
                    Labeller.Label(Handling.Any(Lined(shot, Smear.Of(12, 20)), RandomDraws.For(number)), proposer =>
                        proposer.Kind == BlurKind.Line
                    )
                ),
        ];
        Assert.InRange(examples.Count(example => example.Outcomes[0].IsRight), 18, 20);
    }

    [Fact]
    public void A_layer_moves_as_its_marks_say()
    {
        Picture scene = Scene.Leaves(200, 160);
        var flow = new Flow((x, _) => new Smear(6 + (0.02 * x), -5)) { Bend = new Smear(2, 6) };
        var stack = new LayerStack(scene.Planes, flow);
        Picture expected = Camera.Sweep(
            scene,
            (x, y, t) =>
                (
                    (stack.Smears.X[x, y] * t) + (2 * ((t * t) - (1 / 12.0))),
                    (stack.Smears.Y[x, y] * t) + (6 * ((t * t) - (1 / 12.0)))
                ),
            14
        );
        AssertAbove(
            45,
            new Picture(stack.Exposed).Psnr(expected, (x, y) => x is > 32 and < 168 && y is > 20 and < 140)
        );
    }

    [Fact]
    public void The_shipped_networks_beat_a_blind_guess_on_fresh_samples()
    {
        Save("photos/one.png", Scene.Leaves(700, 500, channels: 3));
        var camera = new SimulatedCamera(new PhotoFolder(PathOf("photos")));
        var random = new Random(3);
        Photograph[] shots = [.. Enumerable.Range(0, 30).Select(_ => camera.Take(200, 200, random))];
        AssertAbove(
            0.75,
            shots
                .Select(shot => GateSample.Of(shot, 176, random))
                .Average(sample =>
                    SmearGate
                        .Trained.Run(sample.Inputs)
                        .Channel(0)
                        .Map(sample.Targets[1], (odds, moved) =>
                            Lane.OneWhere(Lane.Above(odds * (moved - Lane.Of(0.5f)), 0))
                        )
                        .MeanProduct(sample.Targets[0]) / sample.Targets[0].Mean()
                )
        );
        AssertAbove(
            0.85,
            shots
                .SelectMany(shot => Enumerable.Range(0, 8).Select(_ => OutlineSample.Of(shot, random)))
                .Where(sample => sample is not null)
                .Average(sample =>
                    OutlineNetwork
                        .Trained.Run(sample.Inputs)
                        .Channel(0)
                        .Mean(sample.Targets[0].Pooled(2), (odds, inside) =>
                            Lane.OneWhere(Lane.Above(odds * (inside - Lane.Of(0.5f)), 0))
                        )
                )
        );
    }

    [Fact]
    public void An_example_of_a_thing_holds_its_true_gain()
    {
        var car = new Car(new Box(70, 60, 150, 70), 14, 0);
        Shot shot = Street.Take(Scene.Leaves(300, 200), car);
        var smears = new SmearField(
            Pixels.Of(300, 200, 1, (x, y, _) => car.Covers(x, y) ? 14 : 0).Planes[0],
            new Plane(300, 200)
        );
        LabelledCandidates example = Labeller.Label(
            new Photograph(Motion.Things, shot.Blurred, shot.Truth, smears) { IsStreet = true },
            proposer => proposer is LineProposer or ObjectProposer
        );
        Assert.True(example.Outcomes.MaxBy(each => each.Gain) is { Origin: Origin.Thing, Gain: > 2, Share: > 0.7f });
        Assert.Contains("| moving things | 1 | 1 | 0 | 0 |", CalibrationReport.Of(_ => Scorer.Trained, [example]));
    }

    [Fact]
    public void The_examples_of_things_tell_the_scorer_whether_they_were_pointed_out()
    {
        var camera = new SimulatedCamera(null);
        LabelledCandidates[] examples =
        [
            .. Enumerable.Range(596, 4).Select(number => ScorerExamples.Numbered(camera, number)),
        ];
        Assert.Equal(
            [(ExampleSet.Fixed, 0), (ExampleSet.Hinted, 1)],
            examples
                .SelectMany(
                    example => example.Outcomes.Where(outcome => outcome.Origin == Origin.Thing),
                    (example, thing) =>
                        (example.Set, thing.Features.Facts.Single(fact => fact.Name == "pointed out").Value)
                )
                .Distinct()
                .Order()
        );
    }

    [Fact]
    public void A_folder_without_photos_is_refused() =>
        Assert.Contains(
            "not a folder with photos",
            Assert.Throws<UnsmearException>(() => new PhotoFolder(Folder)).Message
        );

    [Fact]
    public void A_shift_is_forgiven() =>
        AssertAbove(
            Gains.Psnr(Smeared.Blurred.Planes[0].Shifted(2.4, -1.3), Smeared.Blurred.Planes[0]) + 10,
            Gains.AlignedPsnr(Smeared.Blurred.Planes[0].Shifted(2.4, -1.3), Smeared.Blurred.Planes[0])
        );

    [Fact]
    public void An_example_holds_the_true_gains_and_the_shipped_scorer_can_replay_it()
    {
        using var stream = new MemoryStream();
        Labeller.Label(Lined(Smeared, Smear.Of(15, 40)), _ => true).Write(stream);
        stream.Position = 0;
        LabelledCandidates example = LabelledCandidates.Read(stream);
        Picture classic = Restorer.Restore(Smeared.Blurred, new RestoreOptions { Prior = Prior.Classic }).Picture;
        Assert.Equal(Smeared.GainOf(classic), example.Outcomes[0].Gain, 0.1);
        Assert.Contains(example.Outcomes, outcome => !outcome.IsRight);
        Assert.Contains("| line | 1 | 1 | 0 | 0 |", CalibrationReport.Of(_ => Scorer.Trained, [example]));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_sample_for_the_prior_has_the_inputs_of_its_network_and_something_to_teach(bool isRough)
    {
        var random = new Random(2);
        Sample sample = PriorShot.Take(null, null, isRough, random).Cut(64, random);
        Assert.Equal(32, Unsmear.Priors.SceneNetwork.Trained.Run(sample.Inputs).Width);
        Assert.All(sample.Inputs.Concat(sample.Targets), plane => Assert.True(double.IsFinite(plane.Mean())));
        Assert.True(sample.Targets[0].Deviation() > 1e-3);
    }

    private static Photograph Lined(Shot shot, Smear line) =>
        new(
            "line",
            shot.Blurred,
            shot.Truth,
            SmearField.Along(line.Angle, shot.Truth.Planes[0].Blank().Fill((float)line.Length))
        )
        {
            Line = line,
        };
}
