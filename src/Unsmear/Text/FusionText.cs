using System.Text.Json;
using Unsmear.Blurs;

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

    public static string Took(int first, int last) => $"Took frames {first}-{last}; --frames A-B takes others.";

    /// <summary>What the user should know beside the still.</summary>
    /// <param name="still">The still.</param>
    /// <param name="isPart">Whether its frames were chosen from more.</param>
    public static IEnumerable<string> Notices(FusedStill still, bool isPart) =>
        [
            .. isPart ? [Took(still.Frames[0].Number, still.Frames[^1].Number)] : (string[])[],
            .. OfFrames(still),
            .. still.IsFused ? [] : Sentences.Notices(new PageResult(still.Estimate), restored: true),
        ];

    /// <summary>Those of the notices that say what became of the frames.</summary>
    public static IEnumerable<string> OfFrames(FusedStill still) =>
        [
            .. still.IsFused ? []
            : still.Frames.Any(frame => frame.LeftOut == Omission.AddsNothing)
                ?
                [
                    $"Fusing could not beat frame {still.Frame} by itself, so the still is made from that alone; "
                        + "--combine insists.",
                ]
            : (string[])[$"No other frame could be used, so the still is made from frame {still.Frame} alone."],
            .. still
                .Frames.Where(frame => frame.LeftOut is not (null or Omission.AddsNothing or Omission.Excluded))
                .GroupBy(frame => frame.LeftOut!.Value)
                .Select(same => $"Left out {Numbers([.. same.Select(frame => frame.Number)])}: {Reason(same.Key)}."),
            .. still is { Combine: Combine.Solve } && still.Estimate.Confidence < Sentences.Sure
                ? ["The frames' blur is uncertain, so look at the result."]
                : (string[])[],
        ];

    public static string Reason(Omission omission) =>
        omission switch
        {
            Omission.Repeated => "a repeat of the frame before",
            Omission.Unmatched => "no match with the others was found",
            Omission.OutOfView => "too little of the still is in view",
            Omission.Excluded => "not among the frames that were named",
            Omission.AnotherThing => "its fine detail contradicts the others', so it may show another thing",
            Omission.Damaged => "damaged in the recording",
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
        if (still.Combine is { } way)
        {
            writer.WriteString("combine", Names.Of(way));
        }

        if (still.Corners is { } corners)
        {
            WriteArray(writer, "corners", corners.Numbers);
        }

        WriteRegion(writer, still.Region);
        ResultJson.Write(writer, new PageResult(still.Estimate) { Prior = still.Prior });
        JsonFields.WriteList(writer, "frames", still.Frames, (each, frame) =>
            WriteFrame(each, frame, nameOf(frame.Number))
        );
    }

    public static void WriteRegion(Utf8JsonWriter writer, Box? region)
    {
        if (region is { } box)
        {
            writer.WriteStartObject("region");
            JsonFields.WriteNumbers(writer, ("x", box.X), ("y", box.Y), ("width", box.Width), ("height", box.Height));
            writer.WriteEndObject();
        }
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
            WriteArray(writer, "matrix", motion.Matrix);
            writer.WriteEndObject();
        }

        if (frame.Blur is { } blur)
        {
            writer.WritePropertyName("blur");
            BlurJson.Write(writer, blur);
        }
    }

    private static void WriteArray(Utf8JsonWriter writer, string name, IEnumerable<double> values)
    {
        writer.WriteStartArray(name);
        foreach (double value in values)
        {
            writer.WriteNumberValue(value);
        }

        writer.WriteEndArray();
    }

    // As in "frames 2, 5-9".
    private static string Numbers(int[] numbers) =>
        (numbers.Length == 1 ? "frame " : "frames ")
        + $"{new FrameSet(numbers.Select(number => (number, number)))}".Replace(",", ", ", StringComparison.Ordinal);
}
