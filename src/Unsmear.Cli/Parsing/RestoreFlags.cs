using System.CommandLine;

namespace Unsmear.Cli;

/// <summary>Every option that bears on a restoration's result.</summary>
internal sealed class RestoreFlags
{
    private readonly BlurFlags blur = new();
    private readonly MethodFlags method = new();
    private readonly Option<Quality?> quality = Flags.Quality();
    private readonly Option<Prior?> prior = Flags.Prior();
    private readonly Option<Subject?> subject = Flags.Subject();
    private readonly Option<double?> strength = Flags.Strength();
    private readonly Option<bool> sequence = new("--sequence")
    {
        Description =
            "The frames come from one camera in order: find their smear together, and follow it as it drifts.",
    };
    private readonly Option<bool> align = new("--align-background")
    {
        Description = "Flatten a plain background afterwards.",
    };
    private readonly Option<double?> threshold = Flags.Number(
        "--background-threshold",
        "T",
        "The brightness that parts things from that background, with white as 1."
    );
    private readonly Option<double?> level = Flags.Number(
        "--background-level",
        "V",
        "The brightness to give that background."
    );

    public Option[] Options =>
        [
            .. blur.Options,
            .. blur.SearchOptions,
            quality,
            prior,
            subject,
            strength,
            sequence,
            .. method.Options,
            align,
            threshold,
            level,
        ];

    /// <summary>The files that these options name, which no output may replace.</summary>
    public IEnumerable<string> FilesNamed(ParseResult parsed) =>
        blur.FilesNamed(parsed).Concat(parsed.GetValue(method.Examples) ?? []);

    public RestoreOptions Read(ParseResult parsed, PictureStreams streams)
    {
        (RestoreOptions known, NamedMethod? named) = (blur.Read(parsed, streams), method.Read(parsed, streams));
        return Flags.Checked(() =>
        {
            var background = new BackgroundAlignment
            {
                Threshold = parsed.GetValue(threshold),
                Level = parsed.GetValue(level),
            };
            RestoreOptions options = known with
            {
                Quality = parsed.GetValue(quality) ?? Quality.Balanced,
                Prior = parsed.GetValue(prior) ?? default,
                Subject = parsed.GetValue(subject) ?? default,
                Strength = parsed.GetValue(strength) ?? 1,
                Sequence = parsed.GetValue(sequence),
                Method = named,
                Background = parsed.GetValue(align) || background != new BackgroundAlignment() ? background : null,
            };
            options.Check();
            return options;
        });
    }
}
