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
        Assert.Equal(
            ["contrast"],
            Changed(model with { Inputs = () => [model.Inputs()[0], model.Inputs()[1].Map(v => v * 1.1f)] })
        );
        Assert.Equal(["contrast", "level"], Changed(model with { InputNames = [model.InputNames[0], "level"] }));
        Assert.Equal(model.InputNames, Changed(model with { InputNames = [.. model.InputNames.Reverse()] }));

        string[] Changed(Model other) =>
            [.. Manifest.Beside(PathOf(model)).Differences(Manifest.Of(other, PathOf(model), 0))];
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
