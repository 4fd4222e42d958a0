using System.Security.Cryptography;
using System.Text.Json;
using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Networks;
using Unsmear.Priors;
using Unsmear.Solvers;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Solvers;

public class LearnedPriorTests : Workspace
{
    private static Picture Restored(Picture blurred, Prior prior, double length = 15, double angle = 40) =>
        Restorer.Restore(blurred, new RestoreOptions { Length = length, Angle = angle, Prior = prior }, null, TestContext.Current.CancellationToken).Picture;

    [Theory]
    [InlineData(1, false)]
    [InlineData(3, true)]
    public void It_beats_the_classic_prior(int channels, bool linearLight)
    {
        Shot shot = Camera.Take(Scene.Leaves(300, 260, 4, channels), Camera.Straight(15, 40), 15, 0.01, linearLight);
        AssertAbove(shot.GainOf(Restored(shot.Blurred, Prior.Classic)) + 0.1, shot.GainOf(Restored(shot.Blurred, Prior.Learned)));
    }

    [Fact]
    public void A_varying_smear_keeps_the_classic_prior_unless_asked()
    {
        var options = new RestoreOptions { Blur = new SegmentBlur([new Segment(0, 100, 12), new Segment(100, Smeared.Blurred.Width, 15)], 0) };
        Assert.Equal(Prior.Classic, Restorer.Restore(Smeared.Blurred, options).Prior);
        Assert.Equal(Prior.Learned, Restorer.Restore(Smeared.Blurred, options with { Prior = Prior.Learned }).Prior);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    [InlineData(0.08)]
    public void Flat_grey_and_pure_noise_gain_no_structure(double noise)
    {
        Picture blank = Camera.Noisy(Pixels.Of(200, 160, 1, (_, _, _) => 0.5), noise);
        Plane result = Restored(blank, Prior.Learned).Planes[0];
        Assert.InRange(result.Deviation(), 0, Math.Max(0.5 / 255, Restored(blank, Prior.Classic).Planes[0].Deviation() + (0.05 * noise)));
        Assert.Equal(blank.Planes[0].Mean(), result.Mean(), 0.5 / 255);
    }

    [Fact]
    public void Where_a_network_contradicts_the_data_the_classic_result_stays()
    {
        (Survey survey, IConvolution blur) = (Survey.Of(Smeared.Blurred), new LineBlur(15, 40));
        Box canvas = UniformSolver.Canvas(survey.Bounds, blur);
        var conditions = new Conditions(0.005, 0.005, 0.07, false) { Smear = ((Blur)blur).Typical };
        var observation = new Observation(survey, survey.Bounds, canvas.Width, canvas.Height, false);
        Plane[] scene = [new DirectSolver(blur, survey.Bounds, canvas, conditions.QuadraticWeight).Solve(observation.Data[0], 2, observation.Data[0].Blank())];
        var classic = new Picture(scene[0].Crop(survey.Bounds));
        float[][] arrays = Weights.Embedded("prior.weights");
        arrays[^1] = Array.ConvertAll(arrays[^1], weight => weight * 100);
        new LearnedSolver(observation, new SpectralStep(observation, blur.Response(canvas.Width, canvas.Height), scene), conditions)
            .Solve(scene, Quality.Balanced, 1, new Network(LearnedPrior.Stages, arrays), TestContext.Current.CancellationToken);
        AssertAbove(50, new Picture(scene[0].Crop(survey.Bounds)).Psnr(classic));
    }

    [Fact]
    public void Bands_meet_with_no_seam_on_any_number_of_threads()
    {
        // The views repeat every 100 rows, and so must the answers, wherever a band ends.
        Plane[] views = [.. Enumerable.Range(0, LearnedPrior.Views).Select(seed => Noise(96, 100, seed).WrappedWindow(0, 0, 96, 800))];
        Plane answer = Answer();
        AssertClose(new Picture(answer.Crop(0, 0, 96, 700)), new Picture(answer.Crop(0, 100, 96, 700)), 2e-4);
        Assert.True(answer.SameAs(Work.Alone(Answer)));

        Plane Answer() => LearnedPrior.Answer(LearnedPrior.Trained, views, LearnedPrior.Facts(new Smear(9, 3), new float[6]), 1)[0];
    }

    [Fact]
    public void The_JSON_and_the_report_name_the_prior_and_its_weights()
    {
        string hash = Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(Path.Join(Repository.Root, "src/Unsmear/Priors/prior.weights"))));
        string[] run = ["restore", Save("a.png", Smeared.Blurred), "--json", "--overwrite"];
        JsonElement learned = Succeed([.. run, "--report", PathOf("a.html")]).Lines[0];
        JsonElement classic = Succeed([.. run, "--prior", "classic"]).Lines[0];
        Assert.Equal(("learned", hash), (learned.GetProperty("prior").GetString(), learned.GetProperty("weights").GetString()));
        Assert.Contains(hash, File.ReadAllText(PathOf("a.html")));
        Assert.Equal(("classic", false), (classic.GetProperty("prior").GetString(), classic.TryGetProperty("weights", out _)));
        Assert.False(Succeed([.. run, "--quality", "fast"]).Lines[0].TryGetProperty("prior", out _));
    }
}
