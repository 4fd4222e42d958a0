using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Solvers.Lettering;

namespace Unsmear.Tests.Lettering;

public class TextModelTests
{
    [Fact]
    public void The_text_prior_and_its_data_steps_answer_as_TorchSharp_did()
    {
        float[][] probe = Probe("Priors/text");
        Plane picture = Picture.FromFloats(probe[1], (int)probe[0][0], (int)probe[0][1]).Planes[0];
        var problem = new TextProblem([picture], new LineBlur(probe[0][2], probe[0][3], probe[0][4]), true, 16);
        (Plane scene, TextPrior prior) = problem.Solve(TestContext.Current.CancellationToken);
        scene = scene.Crop(problem.Inside);
        Assert.Equal(probe[2], new Picture(scene).Values(), (theirs, own) => Math.Abs(theirs - own) < 2e-3);
        Assert.InRange(prior.ExpectedErrors.Mean() / probe[3][0], 0.99, 1.01);
    }

    [Theory]
    [InlineData("lags")]
    [InlineData("map")]
    public void The_lag_estimator_answers_as_TorchSharp_did(string name)
    {
        float[][] probe = Probe($"Estimation/LagSpace/{name}");
        SmearChances chances = (name == "map" ? LagEstimator.ForScenes : LagEstimator.ForText).Read([
            .. probe[0]
                .Chunk(Lags.Width * Lags.Height)
                .Select(values => Picture.FromFloats(values, Lags.Width, Lags.Height).Planes[0]),
        ]);
        Assert.NotEmpty(chances.Likely);
        Assert.All(chances.Likely, lag =>
            Assert.Equal(
                probe[1][(int)(((lag.Smear.Y + Lags.Above) * Lags.Width) + lag.Smear.X + Lags.Left)],
                Math.Log(lag.Chance),
                0.01
            )
        );
        Assert.Equal(Math.Exp(probe[1][^2]), chances.None, 1e-3);
        Assert.Equal(probe[2].Select((chance, diameter) => diameter * Math.Exp(chance)).Sum(), chances.Defocus, 0.01);
    }

    [Theory]
    [InlineData(0, 0)]
    [InlineData(9, 70)]
    [InlineData(21, 160)]
    [InlineData(60, 35)]
    public void The_lag_proposer_finds_a_smear_or_none_in_a_scene_too(double length, double angle)
    {
        Plane grey = Camera.Smear(Scene.Leaves(400, 330), length, angle).Blurred.Planes[0];
        (Smear smear, double chance) = new LagProposer(grey, [1, 0.7]).Modes(3).First();
        Assert.InRange(smear.DistanceTo(Smear.Of(length, angle)), 0, 1 + (0.03 * length));
        AssertAbove(0.4, chance);
    }

    [Fact]
    public void Weights_that_are_stored_as_halves_take_half_the_room()
    {
        using var stream = new MemoryStream();
        Weights.Write(
            stream,
            [
                [1, -0.1f, 300.1f],
                [],
            ],
            asHalves: true
        );
        Assert.Equal((5 * 4) + (3 * 2), stream.Length);
        stream.Position = 0;
        Assert.Equal(
            [
                [1, (float)(Half)(-0.1f), 300],
                [],
            ],
            Weights.Read(stream)
        );
    }

    private static float[][] Probe(string name)
    {
        using FileStream file = File.OpenRead(Path.Join(Repository.Root, $"src/Unsmear/{name}.probe"));
        return Weights.Read(file);
    }
}
