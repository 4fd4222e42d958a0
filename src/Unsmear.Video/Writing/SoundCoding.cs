namespace Unsmear.Video;

/// <summary>
/// One way to put a sound track into a container. What a muxer takes depends on the rate, the channels and ffmpeg's
/// version, so each way is tried on the track's beginning.
/// </summary>
/// <param name="Encoder">ffmpeg's encoder, or "copy".</param>
/// <param name="Layouts">The layouts of channels that it may get, at 48 kHz; null to leave both as they are.</param>
internal sealed record SoundCoding(string Encoder, string? Layouts = null)
{
    public const string Copy = "copy";

    /// <summary>The first way that works; null if none does.</summary>
    /// <param name="clip">The clip.</param>
    /// <param name="sound">Its track.</param>
    /// <param name="container">The output's container.</param>
    /// <param name="scratch">A file that the trials may write over.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static SoundCoding? For(
        ClipFacts clip,
        Report sound,
        Container container,
        string scratch,
        CancellationToken cancellation
    )
    {
        if (container.OtherSound is not { } other || sound["codec_name"] == "" || sound.Number("channels") == 0)
        {
            return null;
        }

        // What cannot be decoded may still be copied where it came from.
        bool isAtHome = clip.Container["format_name"].Split(',').Contains(container.Muxer);
        SoundCoding[] ways =
        [
            .. container.Takes(sound["codec_name"]) ? [new(Copy)] : (SoundCoding[])[],
            new(other),
            new(other, "mono|stereo|3.0|quad|5.0|5.1|6.1|7.1"),
            new(other, "stereo"),
            .. isAtHome ? [new(Copy)] : (SoundCoding[])[],
        ];
        return Array.Find(ways, way =>
        {
            (int status, _, List<string> errors) = ChildProcess.Run(
                Ffmpeg.Program,
                [
                    .. "-nostdin -loglevel fatal -y".Split(' '),
                    .. clip.Input,
                    "-map",
                    $"0:{sound["index"]}",
                    .. way.Arguments(sound, 0),
                    .. "-frames:0 8 -map_chapters -1".Split(' '),
                    .. container.Arguments(scratch),
                ],
                cancellation
            );
            Ffmpeg.CheckNotStopped(status);
            return status == 0 && errors.Count == 0;
        });
    }

    /// <summary>The arguments for the output's stream at a place.</summary>
    public string[] Arguments(Report sound, int place) =>
        [
            Invariant($"-c:{place}"),
            Encoder,
            .. Encoder is "aac" or "libopus" or "ac3"
                ? [Invariant($"-b:{place}"), Invariant($"{Math.Min(96 * sound.Number("channels"), 512)}k")]
                : (string[])[],
            .. Layouts is null
                ? []
                : (string[])[Invariant($"-filter:{place}"), $"aformat=sample_rates=48000:channel_layouts={Layouts}"],
        ];

    /// <summary>What the track loses, as a phrase; null if nothing.</summary>
    public string? Loss(Report sound) =>
        Encoder == Copy
            ? null
            : $"its sound's own coding ({sound["codec_name"]}), which became "
                + Encoder.Replace("lib", "", StringComparison.Ordinal)
                + (Layouts == "stereo" ? " in stereo" : "");
}
