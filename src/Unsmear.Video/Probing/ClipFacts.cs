using System.Text.Json;

namespace Unsmear.Video;

/// <summary>What ffprobe says of a clip.</summary>
internal sealed class ClipFacts
{
    // Sound is read along with them, so this many packets reach the first frame.
    private const int ProbedPackets = 24;

    // These name other files, which the checks on an output could not know of.
    private static readonly string[] Lists =
    [
        "concat",
        "hls",
        "dash",
        "imf",
        "image2",
        "avisynth",
        "vapoursynth",
        "sdp",
    ];

    // Text is "video" to ffmpeg, and these are pictures.
    private static readonly string[] NoVideo = ["tty", "bin", "xbin", "adf", "idf", "ico"];

    private ClipFacts(string path, Report all, Report video)
    {
        (Path, Container, Streams, Video) = (path, all.Part("format"), all.List("streams"), video);
        Report formats = Array.Find(all.List("library_versions"), each => each["name"] == "libavformat");
        Ffmpeg = new Ffmpeg(new Version((int)formats.Number("major"), (int)formats.Number("minor")));
        Report first = Array.Find(all.List("frames"), frame => frame["stream_index"] == video["index"]);
        Report pixels = Array.Find(all.List("pixel_formats"), each => each["name"] == video["pix_fmt"]);
        SideData = [.. video.List("side_data_list"), .. first.List("side_data_list")];
        Orientation = Orientation.Of(
            SideData.Select(each => each["displaymatrix"]).FirstOrDefault(text => text != "", "")
        );
        HasAlpha = pixels.Part("flags").Number("alpha") > pixels.Part("flags").Number("palette");
        StoredFields = FieldsOf(video, first);
        Layout = PixelFormats.LayoutOf(video, pixels, Orientation.Swaps) with { Fields = Upright(StoredFields) };

        // The first is the rate of which all times are multiples, and is far too high for an uneven clip.
        (Ratio? exact, Ratio? mean) = (video.Ratio("r_frame_rate"), video.Ratio("avg_frame_rate"));
        Rate = (exact?.Value < 1.5 * mean?.Value ? exact : mean ?? exact) ?? new Ratio(25, 1);
        IsEven = exact is null || mean is null || Math.Abs((exact.Value.Value / mean.Value.Value) - 1) < 1e-3;
        double seconds = video.Number("duration") is > 0 and double own ? own : Container.Number("duration");
        FrameCount = Math.Round(seconds * (mean ?? Rate).Value) is >= 1 and < int.MaxValue and double count
            ? (int)count
            : null;
    }

    public string Path { get; }

    public Ffmpeg Ffmpeg { get; }

    public Report Container { get; }

    public Report[] Streams { get; }

    /// <summary>The stream that is restored.</summary>
    public Report Video { get; }

    public Report[] SideData { get; }

    public Orientation Orientation { get; }

    /// <summary>The frames as they are shown.</summary>
    public FrameLayout Layout { get; }

    /// <summary>The order of the fields before any turn; auto if there are none.</summary>
    public Fields StoredFields { get; }

    public bool HasAlpha { get; }

    /// <summary>The usual frames a second.</summary>
    public Ratio Rate { get; }

    /// <summary>Whether the header says that all frames come at that rate.</summary>
    public bool IsEven { get; }

    /// <summary>About how many frames there are; null if the header does not say.</summary>
    public int? FrameCount { get; }

    /// <summary>
    /// The nanoseconds that are taken off all times. A broadcast's clock starts anywhere, but a small offset is kept.
    /// </summary>
    public long Start => Container.Number("start_time") is > 1 and double seconds ? (long)(seconds * 1e9) : 0;

    /// <exception cref="UnsmearException">ffprobe is missing, or the file holds no video that it can read.</exception>
    public static ClipFacts Of(string path, CancellationToken cancellation)
    {
        FileErrors.Explained(() => File.OpenHandle(path, share: FileShare.ReadWrite)).Dispose();
        string[] arguments =
        [
            "-v",
            "error",
            "-of",
            "json",
            "-show_format",
            "-show_streams",
            "-show_pixel_formats",
            "-show_library_versions",
            "-show_frames",
            "-read_intervals",
            Invariant($"%+#{ProbedPackets}"),
            "-skip_frame",
            "nokey",
            .. Ffmpeg.Input(path),
        ];
        (int status, string output, List<string> errors) = ChildProcess.Run(Ffmpeg.Prober, arguments, cancellation);
        string cause = errors is [string line, ..] ? Ffmpeg.Plain(line, path) : "its frames cannot be decoded";
        Report all = status == 0 ? Parsed(output) : throw Damage.Unreadable(cause);
        string format = all.Part("format")["format_name"];
        if (Lists.Contains(format))
        {
            throw new UnsmearException("This is a list of other files, not a clip; name those files themselves.");
        }

        Report[] videos = Array.FindAll(all.List("streams"), each =>
            each["codec_type"] == "video" && each.Part("disposition").Number("attached_pic") == 0
        );
        bool isStill = format.EndsWith("_pipe", StringComparison.Ordinal) && format != "jpeg_pipe";
        if (videos.Length == 0 || isStill || NoVideo.Contains(format))
        {
            throw errors.Count > 0 ? Damage.Unreadable(cause) : new UnsmearException("The file holds no video.");
        }

        Report video = videos.MaxBy(each => each.Number("width") * each.Number("height"));
        return video["pix_fmt"] == "" || video.Number("width") < 1
            ? throw Damage.Unreadable(cause)
            : new ClipFacts(path, all, video);
    }

    private static Report Parsed(string output)
    {
        try
        {
            return new Report(JsonElement.Parse(output));
        }
        catch (JsonException error)
        {
            throw new UnsmearException("ffprobe's answer cannot be read; version 4.4 or later is needed.", error);
        }
    }

    // Some codecs say so only in each frame.
    private static Fields FieldsOf(Report video, Report first) =>
        (first["interlaced_frame"], video["field_order"]) switch
        {
            ("1", _) => first["top_field_first"] == "1" ? Fields.Top : Fields.Bottom,
            (_, ['t', _]) => Fields.Top,
            (_, ['b', _]) => Fields.Bottom,
            _ => Fields.Auto,
        };

    // Fields that have become columns are not restored apart.
    private Fields Upright(Fields stored) =>
        stored == Fields.Auto || Orientation.Swaps ? Fields.Auto
        : (stored == Fields.Top) == (Orientation.MirrorsDown && Video.Number("height") % 2 == 0) ? Fields.Bottom
        : Fields.Top;
}
