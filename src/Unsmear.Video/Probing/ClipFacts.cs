using System.Text.Json;

namespace Unsmear.Video;

/// <summary>What ffprobe says of a clip.</summary>
internal sealed class ClipFacts
{
    // Sound is read along with them, so this many packets reach the first frame.
    private const int ProbedPackets = 24;

    // A clip that states no rate is given that of its clock's ticks, so any above this is measured on these packets.
    private const int FastestStated = 240,
        TimedPackets = 300;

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

    // A recording may lack the picture's size until its first keyframe, which ffmpeg awaits for only five seconds.
    private static readonly string[] Patient = ["-analyzeduration", "600M", "-probesize", "500M"];

    private readonly long? pixelLimit;

    private ClipFacts(string path, string[] input, Report all, long? pixelLimit, CancellationToken cancellation)
    {
        Report video = VideoOf(all);
        (Path, Input, Container, Streams, Video) = (path, input, all.Part("format"), all.List("streams"), video);
        (this.pixelLimit, HasChapters, Flaws) = (pixelLimit, all.List("chapters").Length > 0, new Flaws(this));
        Report formats = Array.Find(all.List("library_versions"), each => each["name"] == "libavformat");
        Ffmpeg = new Ffmpeg(new Version((int)formats.Number("major"), (int)formats.Number("minor")));
        Report[] read = Array.FindAll(all.List("packets_and_frames"), each => each["stream_index"] == video["index"]);
        Report first = Array.Find(read, each => each["type"] == "frame"),
            packet = Array.Find(read, each => each["type"] == "packet");
        (BeginsLate, FirstPacketBytes) = (packet["flags"] is [not 'K', ..], (long)packet.Number("size"));
        Report pixels = Array.Find(all.List("pixel_formats"), each => each["name"] == video["pix_fmt"]);
        SideData = [.. video.List("side_data_list"), .. first.List("side_data_list")];
        Orientation = Orientation.Of(
            SideData.Select(each => each["displaymatrix"]).FirstOrDefault(text => text != "", "")
        );
        Shape = first.Ratio("sample_aspect_ratio") ?? video.Ratio("sample_aspect_ratio");
        HasAlpha = pixels.Part("flags").Number("alpha") > pixels.Part("flags").Number("palette");
        StoredFields = FieldsOf(video, first);
        Layout = PixelFormats.LayoutOf(video, first, pixels, Orientation.Swaps) with { Fields = Upright(StoredFields) };
        new PixelBudget(pixelLimit).Spend(Layout.Width, Layout.Height);

        // The first is the rate of which all times are multiples, and is far too high for an uneven clip.
        (Ratio? exact, Ratio? mean) = (video.Ratio("r_frame_rate"), video.Ratio("avg_frame_rate"));
        mean = (mean ?? exact)?.Value > FastestStated ? MeasuredRate(cancellation) ?? mean : mean;
        Rate = (exact?.Value < 1.5 * mean?.Value ? exact : mean ?? exact) ?? new Ratio(25, 1);
        IsEven = exact is null || mean is null || Math.Abs((exact.Value.Value / mean.Value.Value) - 1) < 1e-3;
        double seconds = video.Number("duration") is > 0 and double own ? own : Container.Number("duration");
        FrameCount = Math.Round(seconds * (mean ?? Rate).Value) is >= 1 and < int.MaxValue and double count
            ? (int)count
            : null;
    }

    public string Path { get; }

    /// <summary>The arguments that open it.</summary>
    public string[] Input { get; }

    public Flaws Flaws { get; }

    public bool HasChapters { get; }

    /// <summary>Whether frames come before its first keyframe.</summary>
    public bool BeginsLate { get; }

    public long FirstPacketBytes { get; }

    /// <summary>Whether its container has players crop the frames, which only later versions of ffmpeg tell.</summary>
    public bool HasCrop => Video.List("side_data_list").Any(each => each["side_data_type"] == "Frame Cropping");

    /// <summary>
    /// Whether its clock may jump, as where files were joined. ffmpeg then mends that for all streams.
    /// </summary>
    public bool MayBeJoined => Container["format_name"] is "mpegts" or "mpeg" or "dhav";

    /// <summary>Its sound tracks. One that was announced and never came has no channels.</summary>
    public Report[] Sounds =>
        Array.FindAll(Streams, each =>
            each["codec_type"] == "audio" && each["codec_name"] != "" && each.Number("channels") > 0
        );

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

    /// <summary>A stored pixel's width over its height, in the first frame; null if that is not stated.</summary>
    public Ratio? Shape { get; }

    /// <summary>The usual frames a second.</summary>
    public Ratio Rate { get; }

    /// <summary>Whether the header says that all frames come at that rate.</summary>
    public bool IsEven { get; }

    /// <summary>About how many frames there are; null if the header does not say.</summary>
    public int? FrameCount { get; }

    /// <summary>
    /// The nanoseconds that are taken off all times. A broadcast's clock starts anywhere, but a small offset is kept.
    /// </summary>
    public long Start =>
        !MayBeJoined && Container.Number("start_time") is > 1 and double seconds ? (long)(seconds * 1e9) : 0;

    /// <exception cref="UnsmearException">
    /// ffprobe is missing, or the file holds no video that it can read within the limit.
    /// </exception>
    public static ClipFacts Of(string path, long? pixelLimit, CancellationToken cancellation)
    {
        FileErrors.Explained(() => File.OpenHandle(path, share: FileShare.ReadWrite)).Dispose();
        string[] input = Ffmpeg.Input(path);
        (Report all, string cause) = Probed(path, input, cancellation);
        if (!IsSized(VideoOf(all)))
        {
            (all, cause) = Probed(path, input = [.. Patient, .. input], cancellation);
        }

        return IsSized(VideoOf(all))
            ? new ClipFacts(path, input, all, pixelLimit, cancellation)
            : throw Damage.Unreadable(cause);

        static bool IsSized(Report video) => video["pix_fmt"] != "" && video.Number("width") >= 1;
    }

    /// <summary>How a frame that is stored at this size lies once it is upright.</summary>
    /// <exception cref="UnsmearException">That is over the limit.</exception>
    public FrameLayout LayoutOf(int width, int height)
    {
        new PixelBudget(pixelLimit).Spend(width, height);
        return Layout with { Width = Orientation.Swaps ? height : width, Height = Orientation.Swaps ? width : height };
    }

    /// <summary>
    /// How many times as wide as the clip's own an upright pixel is, if it is stored with this shape.
    /// </summary>
    public double StretchOf(double? shape)
    {
        double stretch = (shape / (Shape?.Value ?? 1)) ?? 1;
        return Math.Abs(stretch - 1) < 0.02 ? 1
            : Orientation.Swaps ? 1 / stretch
            : stretch;
    }

    /// <summary>
    /// A further output that discards the video and the sound. ffmpeg mends a clock by the streams that it reads, so
    /// the reader of the frames and the writer of the sound must read the same.
    /// </summary>
    /// <param name="input">The clip's place among ffmpeg's inputs.</param>
    public string[] SharedClock(int input) =>
        MayBeJoined && Sounds.Length > 0
            ?
            [
                .. Sounds.Prepend(Video).SelectMany(each => (string[])["-map", $"{input}:{each["index"]}"]),
                .. Ffmpeg.Untagged,
                .. "-c copy -f null -".Split(' '),
            ]
            : [];

    private static Report VideoOf(Report all) =>
        all.List("streams")
            .Where(each => each["codec_type"] == "video" && each.Part("disposition").Number("attached_pic") == 0)
            .OrderByDescending(each => each.Number("width") * each.Number("height"))
            .FirstOrDefault();

    private static (Report All, string Cause) Probed(string path, string[] input, CancellationToken cancellation)
    {
        string[] arguments =
        [
            .. "-v error -of json -skip_frame nokey -show_format -show_streams -show_chapters".Split(' '),
            .. "-show_pixel_formats -show_library_versions -show_frames -show_packets -read_intervals".Split(' '),
            Invariant($"%+#{ProbedPackets}"),
            .. input,
        ];
        (int status, string output, List<string> errors) = ChildProcess.Run(Ffmpeg.Prober, arguments, cancellation);
        Ffmpeg.CheckNotStopped(status);
        string cause = errors is [string line, ..] ? Ffmpeg.Plain(line, path) : "its frames cannot be decoded";
        Report all = status == 0 ? Parsed(output) : throw Damage.Unreadable(cause);
        string format = all.Part("format")["format_name"];
        if (Lists.Contains(format))
        {
            throw new UnsmearException(
                ErrorCode.Unsupported,
                "This is a list of other files, not a clip; name those files themselves."
            );
        }

        bool isStill = format.EndsWith("_pipe", StringComparison.Ordinal) && format != "jpeg_pipe";
        return VideoOf(all)["index"] != "" && !isStill && !NoVideo.Contains(format) ? (all, cause)
            : errors.Count > 0 ? throw Damage.Unreadable(cause)
            : throw new UnsmearException(ErrorCode.Unsupported, "The file holds no video.");
    }

    private Ratio? MeasuredRate(CancellationToken cancellation)
    {
        string[] arguments =
        [
            .. "-v quiet -of json -show_entries packet=pts_time -select_streams".Split(' '),
            Video["index"],
            "-read_intervals",
            Invariant($"%+#{TimedPackets}"),
            .. Input,
        ];
        double[] times =
        [
            .. Parsed(ChildProcess.Run(Ffmpeg.Prober, arguments, cancellation).Output)
                .List("packets")
                .Select(packet => packet.Number("pts_time"))
                .Order(),
        ];
        return
            times is [var first, .., var last]
            && (times.Length - 1) / (last - first) is >= 0.001 and <= FastestStated and var rate
            ? new Ratio((long)Math.Round(1000 * rate), 1000)
            : null;
    }

    private static Report Parsed(string output)
    {
        try
        {
            return new Report(JsonElement.Parse(output));
        }
        catch (JsonException error)
        {
            throw new UnsmearException(
                ErrorCode.Dependency,
                "ffprobe's answer cannot be read; version 4.4 or later is needed.",
                error
            );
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
