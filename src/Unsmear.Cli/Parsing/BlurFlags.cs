using System.CommandLine;

namespace Unsmear.Cli;

/// <summary>The options that say what the blur is.</summary>
internal sealed class BlurFlags
{
    private readonly Option<double?> length = Flags.Number(
        "--length",
        "L",
        "The length of a straight smear, in pixels."
    );
    private readonly Option<double?> angle = Flags.Number(
        "--angle",
        "A",
        "Its angle, in degrees anticlockwise from the x axis."
    );
    private readonly Option<double?> defocus = Flags.Number(
        "--defocus",
        "D",
        "The diameter of a defocus disc, in pixels."
    );
    private readonly Option<string?> kernel = Flags.Text("--kernel", "F", "A picture of what a point of light became.");
    private readonly Option<string?> profile = Flags.Text(
        "--speed-profile",
        "F",
        "A table of time and speed along --angle; --length scales it."
    );
    private readonly Option<string?> segments = Flags.Text(
        "--segments",
        "0-360:15,360-:20",
        "Lengths by stretches along --angle. A length left out is measured."
    );
    private readonly Option<string?> lanes = Flags.Text(
        "--lanes",
        "0-200:8,200-:16",
        "The same by stretches across --angle, as for lanes of traffic."
    );
    private readonly Option<string?> map = Flags.Text("--length-map", "F.tif", "Each pixel's length along --angle.");
    private readonly Option<string[]> regions = new("--region")
    {
        HelpName = "X,Y,W,H",
        Description =
            "A box that holds a moving object; the rest is left alone. Repeat it for more. "
            + "Add :L@A to state its smear.",
    };
    private readonly Option<string?> saved = Flags.Text("--blur", "F.json", "A blur as `estimate --json` printed it.");
    private readonly Option<Gamma?> gamma = Flags.Gamma();
    private readonly Option<Estimator?> estimator = Flags.Choice<Estimator>(
        "--estimator",
        "The product's own way to find the blur, or Sizikov's, Huang's or Cai's."
    );
    private readonly Option<BlurKind?> model = Flags.Choice<BlurKind>(
        "--model",
        "Look only for this kind of blur, and use it even if it is doubtful."
    );
    private readonly Option<Box?> measure = Flags.Box(
        "--measure",
        "Find the blur in this box, and remove it from the whole picture."
    );
    private readonly Option<Box?> trail = Flags.Box(
        "--trail",
        "This box holds the trail of a point of light: start the kernel from it."
    );
    private readonly Option<string?> mask = Flags.Text(
        "--mask",
        "F",
        "A picture in which white marks what is to be restored. Black stays as it is."
    );
    private readonly Option<string?> background = Flags.Text(
        "--background",
        "F",
        "The same view without the moving things."
    );
    private readonly Option<Fields?> fields = Flags.Choice<Fields>(
        "--fields",
        "Whether the picture is interlaced, and which field is first."
    );
    private readonly Option<Mosaic?> mosaic = Flags.Choice<Mosaic>(
        "--mosaic",
        "Whether a grey picture is a colour sensor's raw pattern."
    );

    public Option<Edges?> Edges { get; } = Flags.Choice<Edges>("--edges", "What lies beyond the frame:", "E");

    public Option[] Options =>
        [length, angle, defocus, kernel, profile, segments, lanes, map, regions, saved, gamma, Edges];

    /// <summary>The options of the commands that find the blur themselves.</summary>
    public Option[] SearchOptions => [measure, trail, mask, background, fields, mosaic, model, estimator];

    /// <summary>The files that these options name, which no output may replace.</summary>
    public IEnumerable<string> FilesNamed(ParseResult parsed) =>
        new[] { kernel, profile, map, saved, mask, background }.Select(parsed.GetValue).OfType<string>();

    public RestoreOptions Read(ParseResult parsed, PictureStreams streams)
    {
        RefuseConflicts(parsed);
        (double? distance, double? degrees) = (parsed.GetValue(length), parsed.GetValue(angle));
        RestoreOptions options = Flags.Checked(() =>
            new RestoreOptions
            {
                Length = distance,
                Angle = degrees,
                Model = parsed.GetValue(model),
                Gamma = parsed.GetValue(gamma) ?? Gamma.Auto,
            }
        );
        options = options with
        {
            Blur = Stated(parsed, streams),
            Edges = parsed.GetValue(Edges) ?? default,
            Estimator = parsed.GetValue(estimator) ?? default,
        };
        options = options with { Measure = parsed.GetValue(measure), Trail = parsed.GetValue(trail) };
        options = options with { Mask = Read(mask), EmptyScene = Read(background) };
        options = options with
        {
            Fields = parsed.GetValue(fields) ?? default,
            Mosaic = parsed.GetValue(mosaic) ?? default,
        };
        return Flags.Checked(() =>
        {
            options.Check();
            return options;
        });

        Picture? Read(Option<string?> file) =>
            parsed.GetValue(file) is { } name ? Reporter.About(name, () => streams.Read(name).Picture) : null;
    }

    private Blur? Stated(ParseResult parsed, PictureStreams streams)
    {
        (double? distance, double degrees) = (parsed.GetValue(length), parsed.GetValue(angle) ?? 0);
        if (parsed.GetValue(defocus) is { } diameter)
        {
            return Flags.Checked<Blur>(() =>
                distance is null ? new DefocusBlur(diameter) : new LineBlur(distance.Value, degrees, diameter)
            );
        }

        if (parsed.GetValue(regions) is [_, ..] boxes)
        {
            return Flags.Checked(() => new ObjectsBlur(boxes.Select(MovingObject.Parse)));
        }

        return FromList(segments, asLanes: false)
            ?? FromList(lanes, asLanes: true)
            ?? FromFile(kernel, name => new PathBlur(streams.Read(name).Picture))
            ?? FromFile(profile, name => SpeedProfile.Parse(TextFile.Read(name)).ToBlur(degrees, distance))
            ?? FromFile(map, name => new LengthMapBlur(InPixels(streams.Read(name)), degrees))
            ?? FromFile(saved, name => BlurJson.Parse(TextFile.Read(name)));

        SegmentBlur? FromList(Option<string?> option, bool asLanes) =>
            parsed.GetValue(option) is { } list ? Flags.Checked(() => SegmentBlur.Parse(list, degrees, asLanes)) : null;

        Blur? FromFile(Option<string?> option, Func<string, Blur> read) =>
            parsed.GetValue(option) is { } name ? Reporter.About(name, () => read(name)) : null;
    }

    // A map of whole numbers holds its lengths as they are stored, not as shares of white.
    private static Picture InPixels(PictureFile map) =>
        map.Depth == SampleDepth.FloatingPoint
            ? map.Picture
            : map.Picture.Levels(map.Depth == SampleDepth.EightBit ? 255 : 65535);

    private void RefuseConflicts(ParseResult parsed)
    {
        Option[] given =
        [
            .. Options.Append(model).Except([gamma, Edges]).Where(option => parsed.GetResult(option) is not null),
        ];
        Option[][] together =
        [
            [length, angle, defocus],
            [length, angle, profile],
            [length, angle, regions],
            [angle, segments],
            [angle, lanes],
            [angle, map],
            parsed.GetValue(model) == BlurKind.Line ? [model, length, angle] : [model],
        ];
        if (given.Length > 1 && !together.Any(allowed => given.All(allowed.Contains)))
        {
            throw new UsageException(
                $"{string.Join(" and ", given.Select(option => option.Name))} do not go together."
            );
        }

        if (given.Contains(defocus) && given.Length == 2)
        {
            throw new UsageException("A smear with --defocus needs both --length and --angle.");
        }
    }
}
