using Unsmear.Batch.Folders;
using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

public class FolderTests : BatchWorkspace
{
    [Fact]
    public void A_fault_of_ours_fails_one_frame_but_a_cancellation_ends_the_run()
    {
        Assert.Contains(
            "please report it",
            Unsmear.Batch.Folders.FrameResult.Attempt(default, () => throw new InvalidOperationException()).Error
        );
        Assert.Throws<OperationCanceledException>(() =>
            Unsmear.Batch.Folders.FrameResult.Attempt(default, () => throw new OperationCanceledException())
        );
    }

    private string JournalPath => PathOf("out/.unsmear/journal.jsonl");

    [Fact]
    public void A_run_that_is_killed_again_and_again_ends_with_the_same_bytes_and_touches_no_finished_frame()
    {
        SaveFrames(200);
        SlowDown();
        Succeed(Restore("whole", "--threads", "1"));
        Dictionary<string, DateTime> finished = [];
        foreach (int count in new[] { 5, 20, 40 })
        {
            using var run = Running.Unsmear(Restore("out", "--threads", "3"));
            Running.Until(() => Results("out").Length >= count);
            run.Kill();
            finished = Times("out");
            Assert.InRange(finished.Count, count, 199);
        }

        Succeed(Restore("out"));
        AssertSameFiles("whole", "out");
        Assert.Empty(finished.Except(Times("out")));
        Assert.DoesNotContain(Contents, name => name.EndsWith("-part", StringComparison.Ordinal));
    }

    [Fact]
    public void A_torn_last_record_costs_only_its_frame()
    {
        SaveFrames(4);
        Succeed(Restore("out", "--threads", "1"));
        File.WriteAllBytes(JournalPath, File.ReadAllBytes(JournalPath)[..^40]);
        File.Delete(PathOf("out/3.pgm"));
        Assert.Matches("1 of 4 pictures done.*3 were done before", Succeed(Restore("out")).Errors);
        Assert.Matches("0 of 4 pictures done.*4 were done before", Succeed(Restore("out")).Errors);
    }

    [Fact]
    public void A_result_that_was_recorded_but_not_yet_renamed_is_put_in_place()
    {
        SaveFrames(1);
        Succeed(Restore("out"));
        File.Move(
            PathOf("out/0.pgm"),
            PathOf($"out/.unsmear/{JournalRecord.Parse(File.ReadAllText(JournalPath)).Part}")
        );
        Assert.Contains("1 were done before", Succeed(Restore("out")).Errors);
        Assert.Single(Results("out"));
    }

    [Fact]
    public void A_journal_of_version_1_is_read_and_a_later_one_refused()
    {
        const string Line =
            """{"version":1,"name":"a/b.png","part":".1.unsmear-part","size":5,"time":638000000000000001,"""
            + "\"source\""
            + """:-7,"options":8,"context":0,"bytes":9,"at":10,"pages":["""
            + """{"blur":{"kind":"line","length":4,"angle":5},"confidence":0.9,"noise":0.01,"gamma":"srgb"}]}""";
        Assert.Equal(
            new JournalRecord(
                "a/b.png",
                new JournalMark(new FileStamp(5, 638000000000000001), -7, 8, 0, 9, 10),
                ".1.unsmear-part"
            ),
            JournalRecord.Parse(Line)
        );
        Assert.Equal(new LineBlur(4, 5), Assert.Single(JournalRecord.PagesOf(Line, null)).Estimate.Blur);
        Assert.Equal(unchecked((long)0xaf63dc4c8601ec8c), Stamps.OfText("a"));
        Assert.Contains(
            "later release",
            Assert.Throws<UnsmearException>(() => JournalRecord.Parse("""{"version":2}""")).Message
        );
    }

    [Fact]
    public void Changed_options_are_refused_until_overwrite_does_every_frame_again()
    {
        SaveFrames(3);
        Succeed(Restore("out"));
        Dictionary<string, DateTime> before = Times("out");
        Assert.Contains("other options", Run(Restore("out", "--strength", "3")).OnlyError);
        Assert.Equal(before, Times("out"));
        Succeed(Restore("out", "--strength", "3", "--overwrite"));
        Succeed(Restore("stronger", "--strength", "3"));
        AssertSameFiles("stronger", "out");
    }

    [Fact]
    public void A_changed_input_is_done_again_and_a_strangers_file_is_kept()
    {
        SaveFrames(3);
        Succeed(Restore("out"));
        File.Delete(PathOf("in/1.pgm"));
        Save("in/1.pgm", Smeared.Blurred);
        Save("out/2.pgm", "someone's own");
        Outcome outcome = Run(Restore("out"));
        Assert.Matches("(?s)2.pgm exists.*1 of them again because the input changed", outcome.Errors);
        Assert.Equal(
            (1, Smeared.Blurred.Width, "someone's own"),
            (outcome.Status, Load("out/1.pgm").Width, File.ReadAllText(PathOf("out/2.pgm")))
        );
    }

    [Fact]
    public void A_second_run_on_the_same_folder_is_turned_away()
    {
        SaveFrames(1);
        using var first = new OutputFolder(PathOf("out"), new RestoreOptions());
        using var second = Running.Unsmear(Restore("out"));
        Assert.Equal(1, second.Finish());
        Assert.Contains("Another run", second.Text);
    }

    [Fact]
    public void The_manifest_has_every_frame_even_after_resuming_and_its_names_stay_text()
    {
        Save("=1+1,\"a\".png", Smeared.Blurred);
        Save("bad.png", "no picture");
        foreach (string _ in new[] { "first", "resumed" })
        {
            Running.Shell(Folder, "! unsmear restore =*.png bad.png -o out --manifest m.csv");
            Assert.Collection(
                File.ReadAllLines(PathOf("m.csv")),
                line => Assert.StartsWith("input,output,page,outcome,kind,length,angle", line),
                line =>
                    Assert.Matches("""^"'=1\+1,""a""\.png",".*",1,restored,line,1[45][.\d]*,[34][.\d]*,,0\.9""", line),
                line => Assert.Matches("^\"bad.png\",,1,failed,.*not a picture", line)
            );
        }
    }

    [Fact]
    public void Stray_files_are_skipped_and_frames_come_in_the_order_of_their_numbers()
    {
        SaveFrames(11, 40);
        Array.ForEach(["in/Thumbs.db", "in/.DS_Store", "in/._0.pgm", "in/notes.txt"], name => Save(name, "stray"));
        Assert.Equal(
            Enumerable.Range(0, 11).Select(index => $"{index}.pgm"),
            Succeed(Restore("out", "--json"))
                .Lines.Select(line => Path.GetFileName(line.GetProperty("input").GetString()))
        );
    }

    [Fact]
    public void A_sequence_follows_the_drift_and_lends_its_smear_to_a_featureless_frame()
    {
        foreach (int index in Enumerable.Range(0, 10))
        {
            Save(
                $"in/{index}.pgm",
                Camera
                    .Smear(
                        index == 5 ? Pixels.Of(300, 240, 1, (_, _, _) => 0.5) : Scene.Leaves(300, 240, index),
                        14 + (0.4 * index),
                        20
                    )
                    .Blurred.Crop(new Box(0, 0, 256, 200))
            );
        }

        var lines = Succeed(
            "restore",
            PathOf("in"),
            "-o",
            PathOf("out"),
            "--sequence",
            "--quality",
            "fast",
            "--json"
        ).Lines;
        Assert.All(lines.Index(), each =>
            Assert.Equal(14 + (0.4 * each.Index), each.Item.GetProperty("blur").GetProperty("length").GetDouble(), 0.3)
        );
        Assert.Equal(10, lines.Length);
    }

    [Fact]
    public void Progress_gives_the_rate_and_the_time_left() =>
        Assert.Equal(
            "600/1000000, 60 a second, 4 h 37 min left",
            Unsmear.Cli.Pace.Line(600, 1_000_000, TimeSpan.FromSeconds(10))
        );
}
