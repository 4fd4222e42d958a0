namespace Unsmear.Video;

/// <summary>What becomes of a clip's sound, subtitles and other streams in a container.</summary>
internal sealed class OtherStreams
{
    private static readonly string[] TextSubtitles = ["subrip", "ass", "ssa", "webvtt", "mov_text", "text"];
    private static readonly string[] DrawnSubtitles = ["dvd_subtitle", "dvb_subtitle", "hdmv_pgs_subtitle"];

    /// <param name="clip">The clip, which is ffmpeg's second input.</param>
    /// <param name="container">The output's container.</param>
    /// <param name="isPart">Whether only some frames are written, beside which the rest would be out of step.</param>
    /// <param name="scratch">A file that trials may write over.</param>
    /// <param name="cancellation">Stops the work.</param>
    public OtherStreams(
        ClipFacts clip,
        Container container,
        bool isPart,
        string scratch,
        CancellationToken cancellation
    )
    {
        Arguments.AddRange(["-map_chapters", isPart ? "-1" : "1"]);
        int place = 1;
        foreach (Report stream in clip.Streams.Where(each => each["index"] != clip.Video["index"]))
        {
            SoundCoding? sound =
                !isPart && stream["codec_type"] == "audio"
                    ? SoundCoding.For(clip, stream, container, scratch, cancellation)
                    : null;
            string[]? coding = sound?.Arguments(stream, place)
                ?? (
                    !isPart && EncoderFor(stream, container) is { } encoder ? [Invariant($"-c:{place}"), encoder] : null
                );
            if ((coding is null ? Phrase(stream, clip) : sound?.Loss(stream)) is { } loss)
            {
                Losses.Add(loss);
            }

            if (coding is not null)
            {
                Arguments.AddRange(["-map", $"1:{stream["index"]}", .. coding]);
                place++;
            }
        }

        Losses.AddRange(clip.HasChapters && (isPart || !container.HoldsChapters) ? ["its chapters"] : []);
    }

    public List<string> Arguments { get; } = [];

    /// <summary>What is left out, each as a phrase.</summary>
    public List<string> Losses { get; } = [];

    private static string? EncoderFor(Report stream, Container container) =>
        (stream["codec_type"], stream["codec_name"]) switch
        {
            (_, "") when stream["codec_type"] != "attachment" => null,
            ("subtitle", var codec) when TextSubtitles.Contains(codec) => container.IsMatroska
            && codec is not ("mov_text" or "text")
                ? "copy"
                : container.Subtitles,
            ("subtitle", var codec) => container.IsMatroska && DrawnSubtitles.Contains(codec) ? "copy" : null,
            ("attachment", _) => container.IsMatroska ? "copy" : null,
            _ => null,
        };

    // A timecode is written anew from the video's tag, and a track of chapters from the chapters.
    private static string? Phrase(Report stream, ClipFacts clip) =>
        stream["codec_type"] switch
        {
            _ when stream["codec_tag_string"] == "tmcd" => null,
            "data" when stream["codec_tag_string"] == "text" && clip.HasChapters => null,
            "audio" when clip.Streams.Count(each => each["codec_type"] == "audio") == 1 => "its sound",
            "audio" => $"its sound in track {stream["index"]}",
            "subtitle" => "its subtitles",
            "video" => stream.Part("disposition").Number("attached_pic") > 0 ? "its cover picture" : "its other video",
            "attachment" => "its attached files",
            _ => "its tracks of data, such as GPS",
        };
}
