namespace Unsmear.Video;

/// <summary>How a clip's restored frames are coded, so that they keep what the clip said of its own.</summary>
internal sealed class FrameCoding
{
    // Two frames, and a header's count may be a little off.
    private const int FewFrames = 4;

    private static readonly string[] KeptTags = ["language", "title", "creation_time", "timecode", "handler_name"];

    private static readonly (string Field, string Option, string Parameter)[] ColourTags =
    [
        ("color_primaries", "-color_primaries", "color_primaries"),
        ("color_transfer", "-color_trc", "color_trc"),
        ("color_space", "-colorspace", "colorspace"),
    ];

    private static readonly string[] HdrNotes = ["Mastering display", "Content light", "DOVI", "Dolby Vision", "HDR"];

    private readonly ClipFacts clip;
    private readonly Container container;
    private readonly VideoCodec codec;
    private readonly FrameLayout coded;
    private readonly bool lossless;

    public FrameCoding(ClipFacts clip, Container container, bool lossless, IReadOnlySet<string> installed)
    {
        (this.clip, this.container, this.lossless) = (clip, container, lossless);
        codec = VideoCodec.For(container, clip, lossless, installed);
        Turn = container.IsQuickTime ? clip.Orientation : default;
        FrameLayout shown = clip.Layout,
            stored = Turn.Swaps ? shown with { Width = shown.Height, Height = shown.Width } : shown;
        Fields fields = container.IsQuickTime ? clip.StoredFields : shown.Fields;
        coded = codec.Nearest(
            stored with
            {
                Fields = codec.KeepsFields && stored.Height % 2 == 0 ? fields : Fields.Auto,
            }
        );
    }

    /// <summary>The turn that is left to the player. Other containers get it made in the pixels.</summary>
    public Orientation Turn { get; }

    public string[] Arguments =>
        [
            "-vf",
            string.Join(',', Filters),
            .. clip.Ffmpeg.KeepTimes,
            "-enc_time_base:v",
            $"{TimeBase}",
            "-c:v",
            codec.Name,
            .. (lossless ? codec.Lossless : codec.Usual).Split(' '),
            .. Peculiarities,
            .. Colours.SelectMany(tag => (string[])[tag.Option, tag.Value]),
            .. from name in KeptTags
            let value = clip.Video.Part("tags")[name]
            where value != ""
            from argument in (string[])["-metadata:s:v:0", $"{name}={value}"]
            select argument,
        ];

    /// <summary>What the frames lose, each as a phrase.</summary>
    public IEnumerable<string> Losses =>
        new (bool Is, string Phrase)[]
        {
            (coded.Bits < clip.Layout.Bits, Invariant($"its depth beyond {coded.Bits} bits")),
            (clip.HasAlpha, "its transparency"),
            (clip.HasCrop, "its crop for players, so that the whole stored frame shows"),
            (
                ColourTags.Any(tag =>
                    clip.Video[tag.Field] is not ("" or "gbr") and var name
                    && (codec == VideoCodec.Raw || ColourCodes.Of(tag.Field, name) == "")
                ),
                "its colour tags"
            ),
            (lossless && clip.Layout.Matrix is null && coded.Matrix is not null, "its exact RGB values"),
            (clip.StoredFields != Fields.Auto && coded.Fields == Fields.Auto, "its mark of being interlaced"),
            (codec == VideoCodec.Raw && !clip.IsEven, "its frames' uneven times"),
            (clip.SideData.Any(each => HdrNotes.Any(each["side_data_type"].Contains)), "its notes for HDR displays"),
        }
            .Where(loss => loss.Is)
            .Select(loss => loss.Phrase);

    // AVI writes an empty frame for each tick that has none.
    private Ratio TimeBase =>
        container.CountsFrames && (clip.IsEven || codec == VideoCodec.Raw) ? clip.Rate.Inverse
        : container.CountsFrames ? new Ratio(1, 600)
        : clip.Video.Ratio("time_base") is { Bottom: <= 1_000_000 } own ? own
        : new Ratio(1, 90000);

    private IEnumerable<(string Option, string Parameter, string Value)> Colours =>
        ColourTags
            .Select(tag => (tag.Option, tag.Parameter, Value: ColourCodes.Of(tag.Field, ColourTag(tag.Field))))
            .Append(
                (
                    Option: "-color_range",
                    Parameter: "range",
                    Value: coded.IsFullRange ? "pc" : clip.Video["color_range"]
                )
            )
            .Where(tag => tag.Value != "");

    private IEnumerable<string> Filters
    {
        get
        {
            Ratio? shape = clip.Shape;
            shape = clip.Orientation.Swaps != Turn.Swaps ? shape?.Inverse : shape;
            string order = coded.Fields switch
            {
                Fields.Top => "tff",
                Fields.Bottom => "bff",
                _ => "prog",
            };
            return
            [
                .. codec == VideoCodec.Raw ? [$"setpts=N/({clip.Rate})/TB"] : (string[])[],
                .. Turn.Filters.Reverse(),
                PixelFormats.Conversion(clip.Layout with { Fields = coded.Fields }, coded),
                $"setsar={shape ?? new Ratio(0, 1)}:max=65535",
                "setparams="
                    + string.Join(
                        ':',
                        Colours.Select(tag => $"{tag.Parameter}={tag.Value}").Append($"field_mode={order}")
                    ),
            ];
        }
    }

    private IEnumerable<string> Peculiarities =>
        new (bool Is, string Arguments)[]
        {
            (coded.Fields != Fields.Auto && codec == VideoCodec.H264, "-flags:v +ildct+ilme"),
            (container.CountsFrames && codec == VideoCodec.H264, "-bf 0"),
            // x265 gives wild times to a clip that is shorter than its delay for reordering frames.
            (codec == VideoCodec.H265 && clip.FrameCount <= FewFrames, "-bf 0"),
            (container.IsQuickTime && codec == VideoCodec.H265, "-tag:v hvc1"),
            (
                clip.Video["chroma_location"] != "" && coded.Shared == (2, 2),
                $"-chroma_sample_location {clip.Video["chroma_location"]}"
            ),
        }
            .Where(each => each.Is)
            .SelectMany(each => each.Arguments.Split(' '));

    private string ColourTag(string field) =>
        (field, clip.Layout.Matrix, coded.Matrix) switch
        {
            ("color_space", null, null) => "",
            ("color_space", null, _) => "bt709",
            _ => clip.Video[field],
        };
}
