using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;

namespace Unsmear.Cli;

/// <summary>Makes options whose values read the same in every locale, and whose errors name the option.</summary>
internal static class Flags
{
    public static Option<double?> Number(string name, string placeholder, string description) =>
        Parsed<double?>(name, placeholder, description, text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
                ? value
                : throw new UsageException($"needs a number such as 12.5, not '{text}'.")
        );

    public static Option<int?> Whole(string name, string placeholder, string description) =>
        Parsed<int?>(name, placeholder, description, text =>
            int.TryParse(text, NumberStyles.Integer, CultureInfo.InvariantCulture, out int value)
                ? value
                : throw new UsageException($"needs a whole number, not '{text}'.")
        );

    public static Option<string?> Text(string name, string placeholder, string description) =>
        Parsed<string?>(name, placeholder, description, text =>
            text.Length > 0 ? text : throw new UsageException("needs a value.")
        );

    /// <summary>
    /// Free text, which may be empty. It is not the next option, which a missing value would swallow.
    /// </summary>
    public static Option<string?> Words(string name, string description) =>
        Parsed<string?>(name, "TEXT", description, text =>
            text is ['-', '-', >= 'a' and <= 'z', ..]
                ? throw new UsageException($"needs its text before {text}.")
                : text
        );

    public static Option<Box?> Box(string name, string description) =>
        Parsed<Box?>(name, "X,Y,W,H", description, text => Checked(() => Unsmear.Box.Parse(text)));

    public static Option<T?> Choice<T>(string name, string description, string? placeholder = null)
        where T : struct, Enum =>
        Parsed<T?>(
            name,
            placeholder ?? Names.All<T>("|"),
            placeholder is null ? description : $"{description} {Names.All<T>(", ")}.",
            text =>
                Names.Parse<T>(text) ?? throw new UsageException($"must be one of {Names.All<T>(", ")}, not '{text}'.")
        );

    public static Argument<string[]> Inputs() =>
        new("IN")
        {
            Description = "Pictures, clips, folders of pictures, or - for standard input.",
            Arity = ArgumentArity.OneOrMore,
        };

    public static Option<string?> Output(string description)
    {
        Option<string?> option = Text("--output", "OUT", description);
        option.Aliases.Add("-o");
        return option;
    }

    public static Option<int?> Frame(string description) =>
        Parsed<int?>("--frame", "N", description, text =>
            int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number >= 1
                ? number
                : throw new UsageException($"needs a frame's number, from 1, not '{text}'.")
        );

    public static Option<FrameSet?> Frames(string description) =>
        Parsed<FrameSet?>("--frames", "LIST", $"{description} For example 3-9,12,15-.", text =>
            Checked(() => FrameSet.Parse(text))
        );

    public static Option<Corners?> Corners(string description) =>
        Parsed<Corners?>("--corners", "X,Y,...", description, text => Checked(() => Unsmear.Corners.Parse(text)));

    public static Option<Gamma?> Gamma() =>
        Choice<Gamma>("--gamma", "Whether the blur happened in linear light (srgb) or in the stored values (none).");

    public static Option<Quality?> Quality() =>
        Choice<Quality>("--quality", "How much time to spend (default balanced).");

    public static Option<Prior?> Prior() =>
        Choice<Prior>("--prior", "learned, the default, lets a small network correct the result; classic uses none.");

    public static Option<Subject?> Subject() =>
        Choice<Subject>("--subject", "text is a plate, label, page or code, and gets its own prior (default auto).");

    public static Option<double?> Strength() =>
        Number("--strength", "S", "1 is the automatic choice; more is sharper and noisier.");

    public static Option<bool> Recursive() =>
        new("--recursive") { Description = "Also take the folders within a folder, keeping their tree." };

    public static Option<int?> Threads() =>
        Whole(
            "--threads",
            "N",
            "How many threads to use; in a batch or a clip each has a frame (default one for each core)."
        );

    public static int ThreadsIn(ParseResult parsed, Option<int?> threads) =>
        (parsed.GetValue(threads) ?? Environment.ProcessorCount) is >= 1 and <= 1024 and int count
            ? count
            : throw new UsageException("--threads must be from 1 to 1024.");

    /// <summary>
    /// Makes a value from options, so that the library's objection to it counts as a wrong command line.
    /// </summary>
    public static T Checked<T>(Func<T> make)
    {
        try
        {
            return make();
        }
        catch (UnsmearException error)
        {
            throw new UsageException(Batch.FlagNames.In(error));
        }
    }

    private static Option<T> Parsed<T>(string name, string placeholder, string description, Func<string, T> parse) =>
        new(name)
        {
            Description = description,
            HelpName = placeholder,
            Arity = ArgumentArity.ExactlyOne,
            CustomParser = result => Parse(result, name, parse),
        };

    private static T? Parse<T>(ArgumentResult result, string name, Func<string, T> parse)
    {
        try
        {
            return parse(result.Tokens[0].Value);
        }
        catch (UsageException error)
        {
            result.AddError($"{name} {error.Message}");
            return default;
        }
    }
}
