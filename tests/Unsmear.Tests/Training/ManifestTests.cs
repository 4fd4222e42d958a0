using Unsmear.Estimation;
using Unsmear.Estimation.Scoring;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Training.Labelling;
using Unsmear.Training.Manifests;

namespace Unsmear.Tests.Training;

public class ManifestTests
{
    public static TheoryData<string> Names => [.. Model.All.Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void A_model_is_shown_what_it_was_trained_on(string name)
    {
        Model model = Model.All.Single(each => each.Name == name);
        (Manifest then, Manifest now) = (Manifest.Beside(PathOf(model)), Manifest.Of(model, PathOf(model), 0));
        Assert.Equal(then.Sha256, now.Sha256);
        Assert.Empty(then.Differences(now));
    }

    [Fact]
    public void An_input_that_is_scaled_renamed_or_moved_is_noticed()
    {
        Model model = Model.All.Single(each => each.Name == "detector");
        (string Name, double Size)[] was = [.. model.Inputs()];
        Assert.Equal(["contrast"], Changed(model with { Inputs = () => [was[0], ("contrast", was[1].Size * 1.1)] }));
        Assert.Equal(["contrast", "level"], Changed(model with { Inputs = () => [was[0], ("level", was[1].Size)] }));
        Assert.Equal(was.Select(each => each.Name), Changed(model with { Inputs = () => [was[1], was[0]] }));

        string[] Changed(Model other) =>
            [.. Manifest.Beside(PathOf(model)).Differences(Manifest.Of(other, PathOf(model), 0))];
    }

    [Fact]
    public void The_scorer_has_a_place_for_every_feature_of_every_proposer()
    {
        Shot shot = Street.Take(
            Camera.Smear(Scene.Leaves(300, 220), 9, 0).Blurred,
            new Car(new Box(70, 60, 120, 60), 20, 0)
        );
        var search = new CandidateSearch(
            new SpectrumSet(MaskedImage.Of(shot.Blurred), Gamma.Auto),
            CancellationToken.None
        );
        Array.ForEach([BlurKind.Defocus, BlurKind.Path, BlurKind.Varying, BlurKind.Objects], kind =>
            search.AskAll(kind)
        );
        Assert.InRange(search.Candidates.DistinctBy(each => each.Origin).Count(), 5, 11);
        Assert.All(search.Features, each =>
            Assert.Equal(
                each.Facts.Concat(each.Scores).Count(feature => double.IsFinite(feature.Value)),
                Scorer.Trained.Layout.Vector(each).Count(float.IsFinite)
            )
        );
    }

    [Fact]
    public void The_scorer_knows_the_proposers_in_their_order() =>
        Assert.Equal(ScorerNames.Proposers, Scorer.Trained.Layout.Lists[2]);

    [Fact]
    public void A_warm_start_scores_as_before_though_inputs_move_and_new_ones_come()
    {
        float[][] earlier = Weights.Embedded(Scorer.WeightsName);
        string[][] lists = Scorer.Trained.Layout.Lists;
        CandidateFeatures candidate = new(
            [("new", 3), .. lists[0].Reverse().Select(Drawn)],
            [.. lists[1].Reverse().Select(Drawn)]
        );
        float[] codes = ScorerNames.Codes([candidate]),
            means = new float[earlier[1].Length + 1],
            deviations = [.. means.Select(_ => 1f)];
        var start = new WarmStart(earlier, new FeatureLayout(codes));
        start.KeepScales(means, deviations);
        float[][] own = earlier[4..(4 + Scorer.Layers)];
        int width = own[0].Length / means.Length;
        float[][] fresh =
        [
            .. own.Select((layer, i) => Enumerable.Repeat(0.5f, layer.Length + (i == 0 ? width : 0)).ToArray()),
        ];
        var warm = new Scorer([
            codes,
            means,
            deviations,
            [means.Length, .. earlier[3][1..]],
            .. start.Layers(0, fresh),
        ]);
        bool[] asked = [.. lists[2].Select((_, i) => i % 2 == 0)];
        (Selection was, Selection now) = (
            new Scorer([.. earlier[..4], .. own]).Rule([candidate], asked),
            warm.Rule([candidate], asked)
        );
        Assert.Equal(was.Scores[0].Gain, now.Scores[0].Gain, 1e-3);
        Assert.Equal(Math.Log(was.Promise[3]), Math.Log(now.Promise[3]), 1e-3);

        static (string, double) Drawn(string name) => (name, name.Length / 30.0);
    }

    [Fact]
    public void All_weights_together_stay_under_10_MB() =>
        Assert.InRange(
            Directory
                .GetFiles(Path.Join(Repository.Root, "src/Unsmear"), "*.weights", SearchOption.AllDirectories)
                .Sum(path => new FileInfo(path).Length),
            1,
            10_000_000
        );

    private static string PathOf(Model model) =>
        Path.Join(Repository.Root, "src/Unsmear", model.Folder, $"{model.Name}.weights");
}
