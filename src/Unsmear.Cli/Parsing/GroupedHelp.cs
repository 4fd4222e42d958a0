using System.CommandLine;
using System.CommandLine.Invocation;

namespace Unsmear.Cli;

/// <summary>A command's help: how it is used, its options by what they are for, and examples.</summary>
internal sealed class GroupedHelp : SynchronousCommandLineAction
{
    private const int Width = 100,
        Indent = 30;

    // Up to this many options are taken in at a glance.
    private const int Ungrouped = 14;

    private static readonly (string Title, string Names)[] Groups =
    [
        ("Everyday", "output queue wait quality strength prior subject frame report overwrite json"),
        ("Pointing at the blur, when it is not found", "region corners trail measure mask background model"),
        ("Stating the blur", "length angle defocus kernel speed-profile segments lanes length-map blur"),
        ("Many frames", "frames combine scale stabilised recursive sequence manifest threads lossless"),
        ("For the report", "case examiner notes"),
        ("How the picture was made", "gamma fields mosaic edges"),
        (
            "The published methods",
            "method estimator alpha alpha-rule order iterations damping example align-background "
                + "background-threshold background-level"
        ),
    ];

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        (Command command, TextWriter output) = (
            parseResult.CommandResult.Command,
            parseResult.InvocationConfiguration.Output
        );
        output.WriteLine($"{command.Description}\n\nUsage:");
        if (command is UnsmearCommand own)
        {
            string files = string.Concat(
                own.Arguments.Select(each => $" {each.Name}{(each.Arity.MaximumNumberOfValues > 1 ? "..." : "")}")
            );
            output.WriteLine($"  unsmear {own.Name}{files} [options]");
            List(output, "Arguments", own.Arguments.Select(each => (each.Name, each.Description)));
        }
        else
        {
            output.WriteLine("  unsmear PICTURE [options]\n  unsmear COMMAND [options]\n  unsmear help COMMAND");
            List(output, "Commands", command.Subcommands.Select(each => (each.Name, each.Description)));
        }

        foreach (
            IGrouping<string, Option> group in command
                .Options.OrderBy(Place)
                .GroupBy(option => command.Options.Count > Ungrouped ? TitleOf(option) : "Options")
        )
        {
            List(output, group.Key, group.Select(option => (Label(option), option.Description)));
        }

        IEnumerable<string> examples = (command as UnsmearCommand)?.Examples
            ?? command.Subcommands.OfType<UnsmearCommand>().Select(each => each.Examples[0]);
        output.WriteLine($"\nExamples:{string.Concat(examples.Select(example => $"\n  unsmear {example}"))}");
        return ExitStatus.Done;

        uint Place(Option option) =>
            command.Options.Count <= Ungrouped
                ? 0
                : (uint)Array.IndexOf([.. Groups.SelectMany(each => each.Names.Split(' '))], option.Name[2..]);
    }

    private static string TitleOf(Option option) =>
        Array.Find(Groups, group => group.Names.Split(' ').Contains(option.Name[2..])).Title ?? "Other";

    private static string Label(Option option) =>
        string.Join(", ", option.Aliases.Where(alias => alias is ['-', not '?']).Append(option.Name))
        + (option.HelpName is { } value ? $" {value}" : "");

    private static void List(TextWriter output, string title, IEnumerable<(string Label, string? Text)> rows)
    {
        foreach ((int index, (string label, string? text)) in rows.Index())
        {
            output.Write(index == 0 ? $"\n{title}:\n" : "");
            string line = $"  {label} ".PadRight(Indent - 1);
            foreach ((int count, string word) in (text ?? "").Split(' ').Index())
            {
                if (line.Length + 1 + word.Length > Width || (count == 0 && line.Length >= Indent))
                {
                    output.WriteLine(line.TrimEnd());
                    line = new string(' ', Indent - 1);
                }

                line += $" {word}";
            }

            output.WriteLine(line);
        }
    }
}
