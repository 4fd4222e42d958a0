using System.Text.Json;
using Unsmear.Fusion;

namespace Unsmear.Workbench;

/// <summary>One still from a clip's frames.</summary>
internal sealed class FusedOutcome(Source source, FrameSelection selection, FusedStill still)
    : Outcome(
        source,
        Path.ChangeExtension(source.File.Name, ".fused.png"),
        source.File.Contents with
        {
            Pages = [still.Picture],
        },
        new PageResult(still.Estimate) { Prior = still.Prior }
    )
{
    private string Command => ShellCommand.Of(Source.File.Name, ResultName, selection.Options);

    public static FusedOutcome Make(
        Source source,
        Clip clip,
        Wish wish,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        RestoreOptions asked = wish.Options;
        var options = new FuseOptions
        {
            Frame = wish.Frame,
            Region = wish.Region,
            Quality = asked.Quality,
            Prior = asked.Prior,
            Subject = asked.Subject,
            Strength = asked.Strength,
        };
        FrameSelection selection = clip.Select(options, cancellation);
        return new FusedOutcome(source, selection, selection.Fuse(progress, cancellation)) { Flaws = clip.Notices };
    }

    protected override string Report(NamedFile output) =>
        FusionReport.Of(
            Source.File.Name,
            selection,
            still,
            _ => null,
            [(Source.File.Name, Source.File.Sha256)],
            output,
            Command
        );

    protected override void DescribeOwn(Utf8JsonWriter writer)
    {
        writer.WriteString(
            "verdict",
            still.IsFused ? $"Unsmear {FusionText.Summary(still)}." : Sentences.Verdict(Estimate)
        );
        string taken = selection.IsPart ? $"Took frames {still.Frames[0].Number} to {still.Frames[^1].Number}. " : "";
        writer.WriteString("warning", taken + string.Join(' ', Flaws.Concat(FusionText.Notices(still, isPart: false))));
        writer.WriteString("command", Command);
        JsonFields.WriteList(writer, "frames", still.Frames, (each, frame) =>
        {
            JsonFields.WriteNumbers(each, ("frame", frame.Number), ("weight", frame.Weight));
            each.WriteString("leftOut", frame.LeftOut is { } reason ? FusionText.Reason(reason) : null);
        });
    }
}
