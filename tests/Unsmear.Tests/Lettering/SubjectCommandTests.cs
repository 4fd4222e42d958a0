using System.Text.Json;
using Unsmear.Batch.Queue;
using Unsmear.Tests.Cli;
using Unsmear.Text;

namespace Unsmear.Tests.Lettering;

public class SubjectCommandTests : Workspace
{
    [Theory]
    [InlineData("auto", "text")]
    [InlineData("text", "text")]
    [InlineData("scene", "scene")]
    public void The_subject_can_be_stated_and_is_reported_for_each_box(string asked, string used)
    {
        string input = Save("in.png", Plates.Crop(4, 5, 30).Blurred);
        JsonElement line = Succeed(
            "restore",
            input,
            "--region",
            "2,2,124,60:20@30",
            "--subject",
            asked,
            "--json"
        ).Lines[0];
        Assert.Equal(used, line.GetProperty("subject").GetString());
        Assert.Equal(used, line.GetProperty("blur").GetProperty("objects")[0].GetProperty("subject").GetString());
        Assert.Equal(used == "text" ? 3 : 1, line.GetProperty("blur").GetProperty("version").GetInt32());
    }

    [Theory]
    [InlineData("--region 10,10,30,5 --subject text", 1, "too small to hold a character")]
    [InlineData("--region 10,10,4,4", 1, "too small")]
    [InlineData("--region 100,40,90,50 --subject text", 1, "does not lie inside")]
    [InlineData("--subject text --quality fast", 2, "--subject text")]
    [InlineData("--subject text --method wiener", 2, "--subject text")]
    [InlineData("--subject plate", 2, "plate")]
    public void What_cannot_be_text_gets_one_line_and_nothing_is_written(string options, int status, string cause)
    {
        Outcome outcome = Run(["restore", Save("in.png", Plates.Crop(4, 5, 30).Blurred), .. options.Split(' ')]);
        Assert.Equal(status, outcome.Status);
        Assert.Contains(cause, outcome.OnlyError);
        Assert.Equal(["in.png"], Contents);
    }

    [Fact]
    public void A_rival_smear_is_a_warning_and_a_guess_and_the_report_shows_both()
    {
        JsonElement line = Succeed(
            "restore",
            Save("in.png", Plates.Doubtful),
            "--subject",
            "text",
            "--json",
            "--report",
            PathOf("r.html")
        ).Lines[0];
        Blur rival = BlurJson.Parse(line.GetProperty("guesses")[0].GetRawText());
        Assert.Contains(rival.Describe(), line.GetProperty("warnings")[0].GetString());
        Assert.InRange(line.GetProperty("confidence").GetDouble(), 0, Sentences.Sure);
        string page = System.Net.WebUtility.HtmlDecode(File.ReadAllText(PathOf("r.html")));
        Assert.Contains($"alt=\"With {rival.Describe()}\"", page);
        Assert.Contains($"alt=\"With {BlurJson.Parse(line.GetRawText()).Describe()}\"", page);
    }

    [Fact]
    public void Frames_of_a_plate_are_fused_as_text_if_that_is_asked_for()
    {
        Shot shot = Camera.Defocus(
            Unsmear.Training.Lettering.StampedPlate.Draw(Plates.Text, 220, 120, 6),
            14,
            noise: 0
        );
        string[] frames =
        [
            .. Enumerable.Range(1, 5).Select(i => Save($"{i}.png", Camera.Noisy(shot.Blurred, 0.03, i))),
        ];
        JsonElement line = Succeed(["fuse", .. frames, "-o", PathOf("still.png"), "--subject", "text", "--json"]).Lines[
            0
        ];
        Assert.Equal("text", line.GetProperty("subject").GetString());
        AssertAbove(0.8, Plates.Likeness(Load("still.png"), shot.Truth, 6));
    }

    [Fact]
    public void A_job_with_a_subject_is_not_given_to_a_worker_that_would_ignore_it()
    {
        var options = new RestoreOptions { Subject = Subject.Scene };
        Assert.Equal(options, OptionsJson.Parse(OptionsJson.Format(options)));
        Assert.Equal((1, 3), (Job.NeededFor(new RestoreOptions()), Job.NeededFor(options)));
    }
}
