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
    private const int TrackedSide = 240;

    private string Command => ShellCommand.Of(Source.File.Name, ResultName, selection.Options);

    public static FusedOutcome Make(
        Source source,
        OpenClip open,
        Wish wish,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        (RestoreOptions asked, Clip clip) = (wish.Options, open.Clip);
        int usual = FrameSelection.UsualCount((long)clip.Width * clip.Height),
            first = Math.Max(1, wish.Frame - (usual / 2));
        var options = new FuseOptions
        {
            Frame = wish.Frame,
            FrameSet = wish.Marks.Within(first, first + usual - 1),
            Region = wish.Region,
            Corners = wish.Corners,
            Combine = wish.Combine,
            Quality = asked.Quality,
            Prior = asked.Prior,
            Subject = asked.Subject,
            Strength = asked.Strength,
        };
        FrameSelection selection = clip.Select(options, cancellation);
        return new FusedOutcome(source, selection, selection.Fuse(progress, cancellation)) { Flaws = clip.Notices };
    }

    /// <summary>The thing in one frame's own pixels, reduced; null if it was not followed there.</summary>
    public Picture? Tracked(int number)
    {
        if (
            still.Frames.FirstOrDefault(frame => frame.Number == number) is not { } frame
            || BoxIn(frame) is not { } box
        )
        {
            return null;
        }

        var crop = new Pyramid(selection.Frames.First(each => each.Number == number).Read().Crop(box));
        return Source.Before.Shown(crop.At(crop.StepFor(TrackedSide)));
    }

    public void WriteStabilised(Clip clip, ClipOutput output, CancellationToken cancellation) =>
        PictureClip.Write(
            still.Stabilised(selection.Frames).Select(each => each.Picture),
            clip.Facts.Rate.Value,
            output,
            cancellation
        );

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
        writer.WriteString(
            "warning",
            PageWords.In([
                selection.IsPart ? $"Took frames {still.Frames[0].Number} to {still.Frames[^1].Number}." : null,
                .. Flaws,
                .. FusionText.OfFrames(still),
                still.IsFused ? null : Sentences.Noticed(Estimate),
            ])
        );
        writer.WriteString("command", Command);
        JsonFields.WriteList(writer, "frames", still.Frames, (each, frame) =>
        {
            JsonFields.WriteNumbers(each, ("frame", frame.Number), ("weight", frame.Weight));
            each.WriteString("leftOut", frame.LeftOut is { } reason ? FusionText.Reason(reason) : null);
            FusionText.WriteRegion(each, BoxIn(frame));
        });
    }

    private Box? BoxIn(FusedFrame frame) =>
        still.Region is { } region
        && frame.Motion?.Map.Of(region).Within(Source.Before.Picture.Bounds) is { Area: > 0 } box
            ? box
            : null;
}
