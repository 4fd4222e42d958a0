namespace Unsmear.Video;

/// <summary>What becomes of a clip's sound, subtitles and other streams in a container.</summary>
internal sealed class OtherStreams
{
    private static readonly string[] TextSubtitles = ["subrip", "ass", "ssa", "webvtt", "mov_text", "text"];
    private static readonly string[] DrawnSubtitles = ["dvd_subtitle", "dvb_subtitle", "hdmv_pgs_subtitle"];

    /// <param name="clip">The clip, which is ffmpeg's second input.</param>
    /// <param name="container">The output's container.</param>
    /// <param name="isPart">Whether only some frames are written, beside which the rest would be out of step.</param>
    public OtherStreams(ClipFacts clip, Container container, bool isPart)
    {
        Arguments.AddRange(["-map_chapters", isPart ? "-1" : "1"]);
        int place = 1;
        foreach (Report stream in clip.Streams.Where(each => each["index"] != clip.Video["index"]))
        {
            (string type, string codec) = (stream["codec_type"], stream["codec_name"]);
            string? encoder = isPart ? null : EncoderFor(stream, container);
            if (encoder is null)
            {
                // A timecode is written anew from the video's tag.
                Losses.AddRange(stream["codec_tag_string"] == "tmcd" ? [] : [Phrase(stream)]);
                continue;
            }

            Arguments.AddRange(["-map", $"1:{stream["index"]}", Invariant($"-c:{place}"), encoder]);
            if (type == "audio" && encoder is "aac" or "libopus")
            {
                Arguments.AddRange([
                    Invariant($"-b:{place}"),
                    Invariant($"{96 * Math.Max(1, stream.Number("channels"))}k"),
                ]);
                Losses.Add(
                    $"its sound's own coding ({codec}), which became "
                        + $"{encoder.Replace("lib", "", StringComparison.Ordinal)}"
                );
            }

            place++;
        }
    }

    public List<string> Arguments { get; } = [];

    /// <summary>What is left out, each as a phrase.</summary>
    public List<string> Losses { get; } = [];

    // A stream that was announced and never came has no channels.
    private static string? EncoderFor(Report stream, Container container) =>
        (stream["codec_type"], stream["codec_name"]) switch
        {
            (_, "") when stream["codec_type"] != "attachment" => null,
            ("audio", _) when stream.Number("channels") == 0 => null,
            ("audio", var codec) => container.Takes(codec) ? "copy" : container.OtherSound,
            ("subtitle", var codec) when TextSubtitles.Contains(codec) => container.IsMatroska
            && codec is not ("mov_text" or "text")
                ? "copy"
                : container.Subtitles,
            ("subtitle", var codec) => container.IsMatroska && DrawnSubtitles.Contains(codec) ? "copy" : null,
            ("attachment", _) => container.IsMatroska ? "copy" : null,
            _ => null,
        };

    private static string Phrase(Report stream) =>
        stream["codec_type"] switch
        {
            "audio" => "its sound",
            "subtitle" => "its subtitles",
            "video" => stream.Part("disposition").Number("attached_pic") > 0 ? "its cover picture" : "its other video",
            "attachment" => "its attached files",
            _ => "its tracks of data, such as GPS",
        };
}
