using System.Text.Json;
using Unsmear.Blurs;
using static System.FormattableString;

namespace Unsmear.Text;

/// <summary>A fused still in plain words, and as JSON.</summary>
internal static class FusionText
{
    public static string Sentence(FusedStill still, string output) =>
        still.IsFused
            ? $"{Summary(still)}, and wrote {(output == "-" ? "standard output" : output)}."
            : $"frame {still.Frame} alone: {Sentences.Found(new PageResult(still.Estimate), output)}";

    public static string Summary(FusedStill still) =>
        $"fused {still.Frames.Count(frame => frame.LeftOut is null)} of {still.Frames.Count} frames as frame "
        + $"{still.Frame} saw "
        + (still.Region is { } box ? $"the thing in {box}" : "the scene");

    /// <summary>What the user should know beside the still.</summary>
    /// <param name="still">The still.</param>
    /// <param name="isPart">Whether its frames were chosen from more.</param>
    public static IEnumerable<string> Notices(FusedStill still, bool isPart) =>
        [
            .. isPart
                ? [$"Took frames {still.Frames[0].Number}-{still.Frames[^1].Number}; --frames A-B takes others."]
                : (string[])[],
            .. still.IsFused
                ? []
                : (string[])
                    [$"Fusing could not beat frame {still.Frame} by itself, so the still is made from that alone."],
            .. still
                .Frames.Where(frame => frame.LeftOut is not (null or Omission.AddsNothing))
                .GroupBy(frame => frame.LeftOut!.Value)
                .Select(same => $"Left out {Numbers([.. same.Select(frame => frame.Number)])}: {Reason(same.Key)}."),
            .. still.IsFused && still.Estimate.Confidence < Sentences.Sure
                ? ["The frames' blur is uncertain, so look at the result."]
                : (string[])[],
            .. still.IsFused ? [] : Sentences.Notices(new PageResult(still.Estimate), restored: true),
        ];

    public static string Reason(Omission omission) =>
        omission switch
        {
            Omission.Repeated => "a repeat of the frame before",
            Omission.Unmatched => "no match with the others was found",
            Omission.OutOfView => "too little of the still is in view",
            Omission.Disagrees => "mostly unlike the others, even when aligned",
            _ => "nothing to add",
        };

    /// <param name="writer">Where to write.</param>
    /// <param name="still">The still.</param>
    /// <param name="nameOf">A frame's own file, if it has one.</param>
    public static void Write(Utf8JsonWriter writer, FusedStill still, Func<int, string?> nameOf)
    {
        writer.WriteNumber("frame", still.Frame);
        writer.WriteBoolean("fused", still.IsFused);
        if (still.Region is { } box)
        {
            writer.WriteStartObject("region");
            JsonFields.WriteNumbers(writer, ("x", box.X), ("y", box.Y), ("width", box.Width), ("height", box.Height));
            writer.WriteEndObject();
        }

        ResultJson.Write(writer, new PageResult(still.Estimate) { Prior = still.Prior });
        JsonFields.WriteList(writer, "frames", still.Frames, (each, frame) =>
            WriteFrame(each, frame, nameOf(frame.Number))
        );
    }

    private static void WriteFrame(Utf8JsonWriter writer, FusedFrame frame, string? name)
    {
        JsonFields.WriteNumbers(writer, ("frame", frame.Number), ("weight", frame.Weight));
        if (name is not null)
        {
            writer.WriteString("input", name);
        }

        if (frame.LeftOut is { } reason)
        {
            writer.WriteString("leftOut", Names.Of(reason));
        }

        if (frame.Motion is { } motion)
        {
            writer.WriteStartObject("motion");
            JsonFields.WriteNumbers(
                writer,
                ("x", motion.X),
                ("y", motion.Y),
                ("scale", motion.Scale),
                ("turn", motion.Turn)
            );
            writer.WriteStartArray("matrix");
            foreach (double value in motion.Matrix)
            {
                writer.WriteNumberValue(value);
            }

            writer.WriteEndArray();
            writer.WriteEndObject();
        }

        if (frame.Blur is { } blur)
        {
            writer.WritePropertyName("blur");
            BlurJson.Write(writer, blur);
        }
    }

    // As in "frames 2, 5-9".
    private static string Numbers(int[] numbers) =>
        (numbers.Length == 1 ? "frame " : "frames ")
        + string.Join(
            ", ",
            numbers
                .Index()
                .GroupBy(each => each.Item - each.Index, each => each.Item)
                .Select(run =>
                    run.Count() == 1 ? Invariant($"{run.First()}") : Invariant($"{run.First()}-{run.Last()}")
                )
        );
}
