using System.CommandLine;
using System.CommandLine.Parsing;

namespace Unsmear.Cli;

/// <summary>Makes sense of what a newcomer types first.</summary>
internal static class Forgiveness
{
    /// <summary>The arguments with the command that was left out, and with `help` as an option.</summary>
    /// <exception cref="UsageException">The first word is neither a command nor a file.</exception>
    public static string[] Completed(string[] arguments, Command root)
    {
        string[] commands = [.. root.Subcommands.Select(command => command.Name)];
        return arguments switch
        {
            [] or ["help"] or ["help", "help"] => ["--help"],
            ["help", string topic, ..] => commands.Contains(topic)
                ? [topic, "--help"]
                : throw new UsageException($"There is no command '{topic}'.{Suggestion(topic, commands)}"),
            [string first, ..] when commands.Contains(first) || NamesOf(root).Contains(first) => arguments,

            // A file after a stray word is no reason to restore it: the word may be a mistyped `estimate`.
            [string first, ..] when IsFile(first) || first == PictureStreams.Standard => ["restore", .. arguments],
            [['-', ..] first, ..] => arguments
                .Where((_, i) => i > 0 && arguments[i - 1] is not ("-o" or "--output"))
                .Intersect(commands)
                .FirstOrDefault()
                is { } late
                ? throw new UsageException($"The command comes first: `unsmear {late} {first}`.")
            : arguments.Any(IsFile) ? ["restore", .. arguments]
            : throw NoOption(first, root),
            [string first, ..] => throw NoCommand(first),
        };

        UsageException NoCommand(string word) =>
            new($"There is no command or file '{word}'.{Suggestion(word, [.. commands, "help"])}");

        static bool IsFile(string word) =>
            Path.Exists(word) || Formats.IsPictureName(word) || ClipNames.IsClipName(word) || Wildcards.AreIn(word);
    }

    /// <summary>The words that are neither options nor their values.</summary>
    public static Token[] FileTokens(ParseResult parsed) =>
        [.. parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(result => result.Tokens)];

    /// <summary>
    /// Names the first word that looks like an option and is none, which the parser may have taken for a file.
    /// </summary>
    public static void CheckOptions(ParseResult parsed)
    {
        IEnumerable<string> words = FileTokens(parsed).Select(token => token.Value).Concat(parsed.UnmatchedTokens);
        if (
            words.FirstOrDefault(word => word is ['-', _, ..] && !Path.Exists(word)) is { } stray
            && !parsed.Tokens.Any(token => token.Type == TokenType.DoubleDash)
        )
        {
            throw NoOption(stray, parsed.CommandResult.Command);
        }
    }

    /// <summary>
    /// Explains a second file that may be meant as the output. One that exists may well be an input, so a script hears
    /// nothing.
    /// </summary>
    public static void AdviseOnOutput(ParseResult parsed, Terminal terminal)
    {
        Option? output = parsed.CommandResult.Command.Options.FirstOrDefault(option => option.Aliases.Contains("-o"));
        string[] files = [.. FileTokens(parsed).Select(token => token.Value), .. parsed.UnmatchedTokens];
        if (
            output is null
            || parsed.GetResult(output) is { Tokens.Count: > 0 }
            || files is not [not ['-', _, ..], not ['-', ..] and string second]
        )
        {
            return;
        }

        if (!Path.Exists(second) || parsed.UnmatchedTokens.Count > 0)
        {
            terminal.Advice = $"To write the result to {second}, put -o before it.";
        }
        else if (terminal.IsInteractive && parsed.CommandResult.Command is RestoreCommand)
        {
            terminal.Note(
                $"{second} is a second input, and stays as it is. To write the result there, "
                    + "put -o before it and add --overwrite."
            );
        }
    }

    private static IEnumerable<string> NamesOf(Command command) =>
        command.Options.SelectMany(option => option.Aliases.Prepend(option.Name));

    private static UsageException NoOption(string word, Command command) =>
        new(
            $"There is no option '{word}'."
                + $"{Suggestion(word.Split('=')[0], [.. NamesOf(command).Where(name => name.Length > 2), "--help"])}"
        );

    private static string Suggestion(string word, string[] names)
    {
        string typed = word.TrimStart('-').ToLowerInvariant();
        (string name, int distance) = names
            .Select(each => (each, Distance: Nearness(each.TrimStart('-'))))
            .MinBy(each => each.Distance);
        return distance <= Math.Max(1, typed.Length / 3) ? $" Did you mean `{name}`?" : "";

        // A shortened name counts as one slip.
        int Nearness(string known) =>
            Math.Min(
                Slips(typed, known),
                typed.Length > 2 && known.StartsWith(typed, StringComparison.Ordinal) ? 1 : int.MaxValue
            );
    }

    // The fewest letters to add, drop, change, or swap with a neighbour.
    private static int Slips(string a, string b)
    {
        var cost = new int[a.Length + 1, b.Length + 1];
        for (int i = 0; i <= a.Length; i++)
        {
            for (int j = 0; j <= b.Length; j++)
            {
                cost[i, j] =
                    i == 0 || j == 0
                        ? i + j
                        : Math.Min(
                            Math.Min(cost[i - 1, j], cost[i, j - 1]) + 1,
                            cost[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)
                        );
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    cost[i, j] = Math.Min(cost[i, j], cost[i - 2, j - 2] + 1);
                }
            }
        }

        return cost[a.Length, b.Length];
    }
}
