using static System.FormattableString;

namespace Unsmear.Reports;

/// <summary>Command lines that can be pasted into a shell: a POSIX one, or on Windows PowerShell.</summary>
internal static class ShellCommand
{
    public static string Of(IEnumerable<string> arguments) =>
        string.Join(' ', arguments.Select(Quoted).Prepend("unsmear"));

    /// <summary>The command that restores a file with a blur, a quality, a strength and a method.</summary>
    /// <param name="input">The file's name.</param>
    /// <param name="output">The result's name.</param>
    /// <param name="options">The options.</param>
    /// <param name="files">The names of the files that hold what options cannot state.</param>
    /// <param name="frame">The number of a clip's frame.</param>
    public static string Of(
        string input,
        string output,
        RestoreOptions options,
        (string Blur, string Mask, string? Empty) files,
        int? frame
    ) =>
        Of([
            "restore",
            AsFile(input),
            "-o",
            AsFile(output),
            .. Flag("--frame", frame),
            .. options.Blur is null ? [] : Stating(options.Blur) ?? ["--blur", AsFile(files.Blur)],
            .. Flag("--measure", options.Measure),
            .. Flag("--trail", options.Trail),
            .. Flag("--mask", options.Mask is null ? null : AsFile(files.Mask)),
            .. Flag("--background", files.Empty is null ? null : AsFile(files.Empty)),
            .. Effort(options.Quality, options.Prior, options.Subject, options.Strength),
            .. Flag("--method", options.Method is null ? null : Names.Of(options.Method.Method)),
        ]);

    /// <summary>The command that fuses a clip's frames.</summary>
    public static string Of(string input, string output, FuseOptions options) =>
        Of([
            "fuse",
            AsFile(input),
            "-o",
            AsFile(output),
            .. Flag("--frame", options.Frame),
            .. Flag("--frames", options.FrameSet),
            .. Flag("--region", options.Region),
            .. Flag("--corners", options.Corners),
            .. Flag("--combine", options.Combine == Combine.Auto ? null : Names.Of(options.Combine)),
            .. Effort(options.Quality, options.Prior, options.Subject, options.Strength),
        ]);

    /// <summary>The options that state a blur; null if it needs a file.</summary>
    public static string[]? Stating(Blur blur) =>
        blur switch
        {
            { Mixed: not null } => null,
            { Kind: BlurKind.None } => Flag("--length", 0),
            LineBlur line =>
            [
                .. Flag("--length", line.Length),
                .. Flag("--angle", line.Angle),
                .. Flag("--defocus", line.Defocus > 0 ? line.Defocus : null),
            ],
            DefocusBlur disc => Flag("--defocus", disc.Diameter),
            SegmentBlur steps =>
            [
                .. Flag(steps.AsLanes ? "--lanes" : "--segments", string.Join(',', steps.Segments)),
                .. Flag("--angle", steps.Angle),
            ],
            ObjectsBlur things
                when things.Objects.All(thing => thing is { Outline: [], Smear: null or { Defocus: 0 } }) =>
            [
                .. things.Objects.SelectMany(thing =>
                    Flag(
                        "--region",
                        thing.Smear is { } smear ? Invariant($"{thing.Box}:{smear.Length}@{smear.Angle}") : thing.Box
                    )
                ),
            ],
            _ => null,
        };

    private static string[] Effort(Quality quality, Prior prior, Subject subject, double strength) =>
        [
            .. Flag("--quality", quality == Quality.Balanced ? null : Names.Of(quality)),
            .. Flag("--prior", prior == Prior.Learned ? null : Names.Of(prior)),
            .. Flag("--subject", subject == Subject.Auto ? null : Names.Of(subject)),
            .. Flag("--strength", strength == 1 ? null : strength),
        ];

    private static string[] Flag(string name, object? value) => value is null ? [] : [name, Invariant($"{value}")];

    private static string AsFile(string name) => name.StartsWith('-') ? $"./{name}" : name;

    // PowerShell also ends a string at a curly quote, and splits a bare word at a comma.
    private static string Quoted(string word) =>
        word.Length > 0 && word.All(sign => char.IsAsciiLetterOrDigit(sign) || "._-/".Contains(sign))
            ? word
            : $"'{string.Concat(word.Select(Escaped))}'";

    private static string Escaped(char sign) =>
        (OperatingSystem.IsWindows(), sign) switch
        {
            (true, '\'' or '‘' or '’' or '‚' or '‛') => $"{sign}{sign}",
            (false, '\'') => @"'\''",
            _ => $"{sign}",
        };
}
