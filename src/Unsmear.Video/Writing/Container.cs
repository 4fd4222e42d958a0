using static Unsmear.Video.VideoCodec;

namespace Unsmear.Video;

/// <summary>A kind of video file that is written, and what it can hold.</summary>
/// <param name="Muxer">ffmpeg's name for it.</param>
/// <param name="Extensions">The endings of its names.</param>
/// <param name="Codecs">Its encoders, the one that most players know first.</param>
/// <param name="Sounds">The codecs whose sound it takes as it is.</param>
/// <param name="OtherSound">The encoder for other sound; null if it holds none.</param>
/// <param name="Subtitles">The encoder for subtitles that are text; null if it holds none.</param>
internal sealed record Container(
    string Muxer,
    string Extensions,
    VideoCodec[] Codecs,
    string Sounds,
    string? OtherSound,
    string? Subtitles
)
{
    private const string Usual = "aac mp2 mp3 ac3 eac3";
    private const string Pcm = "pcm_u8 pcm_s16le pcm_s24le pcm_s32le pcm_f32le pcm_alaw pcm_mulaw";
    private const string Adpcm = "adpcm_ms adpcm_ima_wav";

    private static readonly Container[] All =
    [
        new("mp4", ".mp4 .m4v .3gp", [H264, H265, Vp9], $"{Usual} alac opus", "aac", "mov_text"),
        new(
            "mov",
            ".mov",
            [H264, H265, Ffv1],
            $"{Usual} {Pcm} pcm_s16be pcm_s24be alac amr_nb amr_wb",
            "alac",
            "mov_text"
        ),
        new(
            "matroska",
            ".mkv",
            [H264, H265, Vp9, Ffv1],
            $"{Usual} {Pcm} {Adpcm} alac opus vorbis flac dts truehd",
            "flac",
            "srt"
        ),
        new("webm", ".webm", [Vp9], "opus vorbis", "libopus", "webvtt"),
        new("avi", ".avi", [H264, Ffv1], $"mp2 mp3 ac3 {Pcm} {Adpcm}", "pcm_s16le", null),
        new("mpegts", ".ts", [H264, H265], $"{Usual} dts", "aac", null),
        new("mpegts", ".mts .m2ts", [H264, H265], "ac3 eac3 dts", "ac3", null) { HasTimedPackets = true },
        new("yuv4mpegpipe", ".y4m", [Raw], "", null, null),
    ];

    public static string Names => ".mp4, .mov, .mkv, .webm, .avi, .ts or .y4m";

    /// <summary>Whether each packet has a time before it, as on camcorders and discs.</summary>
    public bool HasTimedPackets { get; private init; }

    public bool HoldsChapters => IsQuickTime || Muxer is "matroska" or "webm";

    public bool IsQuickTime => Muxer is "mp4" or "mov";

    public bool IsMatroska => Muxer == "matroska";

    /// <summary>Whether its frames are counted, not stamped.</summary>
    public bool CountsFrames => Muxer is "avi" or "yuv4mpegpipe";

    /// <summary>The one that a name asks for; null if it names none.</summary>
    public static Container? OfName(string name) =>
        Array.Find(All, each =>
            each.Extensions.Split(' ').Contains(Path.GetExtension(name), StringComparer.OrdinalIgnoreCase)
        );

    /// <summary>The name itself if it names one, or else the name for Matroska, which holds nearly anything.</summary>
    public static string WritableName(string name) => OfName(name) is null ? Path.ChangeExtension(name, ".mkv") : name;

    /// <summary>The arguments that end an output.</summary>
    public string[] Arguments(string path) =>
        [.. HasTimedPackets ? ["-mpegts_m2ts_mode", "1"] : (string[])[], "-f", Muxer, Ffmpeg.Address(path)];

    public bool Takes(string sound) => Sounds.Split(' ').Contains(sound);
}
