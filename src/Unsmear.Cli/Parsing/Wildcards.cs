using System.CommandLine;
using System.CommandLine.Parsing;
using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>Expands * and ? in the names of inputs, which the shells of Windows leave to the program.</summary>
internal static class Wildcards
{
    private static readonly EnumerationOptions AsAShellDoes = new() { MatchType = MatchType.Simple };

    /// <summary>Whether a name is a pattern. A file may really be called so.</summary>
    public static bool AreIn(string name) =>
        name.AsSpan(Path.GetPathRoot(name)?.Length ?? 0).ContainsAny('*', '?') && !Path.Exists(name);

    /// <summary>
    /// The command line with each pattern replaced by its matches; null if it has no pattern that matches.
    /// </summary>
    public static string[]? Expanded(ParseResult parsed)
    {
        // A pattern without a match stays, and is reported as a file that is missing.
        Dictionary<Token, string[]> matches = Forgiveness
            .FileTokens(parsed)
            .Where(token => AreIn(token.Value))
            .Select(token =>
                (
                    Token: token,
                    Paths: Matches(token.Value)
                        .Select(path => path.StartsWith('-') ? Path.Join(".", path) : path)
                        .ToArray()
                )
            )
            .Where(each => each.Paths.Length > 0)
            .ToDictionary(
                each => each.Token,
                each => each.Paths,
                (IEqualityComparer<Token>)ReferenceEqualityComparer.Instance
            );

        // A pattern asks for a batch, even if only one file matches, so an output that is no file's name is a folder.
        if (
            matches.Count > 0
            && parsed.CommandResult.Command is RestoreCommand
            && parsed.GetResult("--output") is { Tokens: [{ Value: var name } output] }
            && name != PictureStreams.Standard
            && !Path.HasExtension(name)
            && !File.Exists(name)
        )
        {
            matches[output] = [Path.TrimEndingDirectorySeparator(name) + Path.DirectorySeparatorChar];
        }

        return matches.Count == 0
            ? null
            : [.. parsed.Tokens.SelectMany(token => matches.GetValueOrDefault(token) ?? [token.Value])];
    }

    private static IEnumerable<string> Matches(string pattern)
    {
        pattern = Path.TrimEndingDirectorySeparator(pattern);
        if (!AreIn(pattern))
        {
            return pattern == "" || Path.Exists(pattern) ? [pattern] : [];
        }

        return from folder in Matches(Path.GetDirectoryName(pattern) ?? "")
            where Directory.Exists(Path.Join(folder, "."))
            from name in Directory
                .EnumerateFileSystemEntries(Path.Join(folder, "."), Path.GetFileName(pattern), AsAShellDoes)
                .Select(path => Path.GetFileName(path))
                .Order(Comparer<string>.Create(NaturalOrder.Compare))
            select Path.Join(folder, name);
    }
}
