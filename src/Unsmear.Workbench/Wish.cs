namespace Unsmear.Workbench;

/// <summary>
/// What the page asks for. It holds only what a copied command can repeat, and how a preview is to be made.
/// </summary>
internal sealed record Wish(RestoreOptions Options, Gamma Gamma)
{
    /// <summary>The JSON that it came as, by which the same wish is known again.</summary>
    public string Text { get; private init; } = "";

    /// <summary>The number of a clip's frame.</summary>
    public int Frame { get; private init; }

    /// <summary>Whether a clip's frames are fused.</summary>
    public bool Fuses { get; private init; }

    /// <summary>The thing to follow while fusing.</summary>
    public Box? Region { get; private init; }

    /// <summary>The same by its corners, to be seen square on.</summary>
    public Corners? Corners { get; private init; }

    public Combine Combine { get; private init; }

    public FrameMarks Marks { get; private init; } = new(null, null, null);

    /// <summary>Whether a preview is to be what the result would be, however slow.</summary>
    public bool InFull { get; private init; }

    /// <summary>Whether a preview is to be compared with those of other blurs.</summary>
    public bool IsGuess { get; private init; }

    public IReadOnlyList<Stroke> Strokes { get; private init; } = [];

    /// <summary>The id of the open picture that is the empty view.</summary>
    public string? EmptyView { get; private init; }

    public static Wish Parse(string json) => JsonLine.Read(json, "The options", Read) with { Text = json };

    public static Wish Read(JsonFields fields)
    {
        RestoreOptions asked = OptionsJson.Read(fields);
        var options = new RestoreOptions
        {
            Blur = asked.Blur is null ? null : Adjusted(asked.Blur, fields.Object("blur")),
            Trail = asked.Trail,
            Measure = asked.Measure,
            Quality = asked.Quality,
            Prior = asked.Prior,
            Subject = asked.Subject,
            Strength = asked.Strength,
            Method = asked.Method is null ? null : new NamedMethod(asked.Method.Method),
        };
        return new Wish(options, asked.Gamma)
        {
            Frame = fields.Has("frame") ? fields.Whole("frame") : 1,
            Fuses = fields.Flag("fuse"),
            InFull = fields.Flag("inFull"),
            IsGuess = fields.Flag("isGuess"),
            Region = fields.Has("region") ? Box.Parse(fields.Text("region")) : null,
            Corners = fields.Has("corners") ? Corners.Parse(fields.Text("corners")) : null,
            Combine = fields.Choice<Combine>("combine") ?? Combine.Auto,
            Marks = FrameMarks.Read(fields),
            Strokes = fields.Has("strokes") ? [.. fields.Lists("strokes").Select(Stroke.Of)] : [],
            EmptyView =
                fields.Has("emptyView") && fields.Object("emptyView") is var empty && empty.Has("id")
                    ? empty.Text("id")
                    : null,
        };
    }

    // A path or a field comes as it was found, so that moving a slider to and fro does not wear it down.
    private static Blur Adjusted(Blur blur, JsonFields fields) =>
        fields.Has("wanted") && fields.Object("wanted") is var wanted
            ? Rescaled.Like(blur, new LineBlur(wanted.Number("length"), wanted.Number("angle")))
            : blur;
}
