namespace Unsmear.Workbench;

/// <summary>
/// What the page asks for. It holds only what a copied command can repeat, and the light for a preview.
/// </summary>
internal sealed record Wish(RestoreOptions Options, Gamma Gamma)
{
    /// <summary>The number of a clip's frame.</summary>
    public int Frame { get; private init; }

    /// <summary>Whether a clip's frames are fused.</summary>
    public bool Fuses { get; private init; }

    /// <summary>The thing to follow while fusing.</summary>
    public Box? Region { get; private init; }

    /// <summary>Whether a preview is to be what the result would be, however slow.</summary>
    public bool InFull { get; private init; }

    public IReadOnlyList<Stroke> Strokes { get; private init; } = [];

    /// <summary>The id of the open picture that is the empty view.</summary>
    public string? EmptyView { get; private init; }

    public static Wish Parse(string json) => JsonLine.Read(json, "The options", fields =>
        {
            RestoreOptions asked = OptionsJson.Read(fields);
            var options = new RestoreOptions
            {
                Blur = asked.Blur,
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
                Region = fields.Has("region") ? Box.Parse(fields.Text("region")) : null,
                Strokes = fields.Has("strokes") ? [.. fields.Lists("strokes").Select(Stroke.Of)] : [],
                EmptyView = fields.Has("emptyView") ? fields.Object("emptyView").Text("id") : null,
            };
        });
}
