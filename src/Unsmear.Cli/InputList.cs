using Unsmear.Files;

namespace Unsmear.Cli;

/// <summary>Turns the files and folders on the command line into single pictures, and names their outputs.</summary>
internal static class InputList
{
    /// <summary>Each picture, with its name below the folder that it was found in.</summary>
    public static List<(string Path, string Name)> Expand(string[] arguments, bool recursive, string? skippedFolder = null)
    {
        var pictures = new List<(string, string)>();
        foreach (string argument in arguments)
        {
            if (argument.Length == 0 || (argument.StartsWith('-') && argument.Length > 1 && !Path.Exists(argument)))
            {
                throw new UsageException($"There is no option '{argument}'.");
            }

            if (!Directory.Exists(argument))
            {
                pictures.Add((argument, Path.GetFileName(argument)));
                continue;
            }

            string? skipped = skippedFolder is null || SafeFile.AreSame(argument, skippedFolder) ? null : Path.GetRelativePath(argument, skippedFolder) + Path.DirectorySeparatorChar;
            string[] names = [.. Directory.EnumerateFiles(argument, "*", new EnumerationOptions { RecurseSubdirectories = recursive, AttributesToSkip = FileAttributes.Hidden })
                .Where(Formats.IsPictureName).Select(path => Path.GetRelativePath(argument, path))
                .Where(name => skipped is null || !name.StartsWith(skipped, StringComparison.Ordinal)).Order(StringComparer.Ordinal)];
            pictures.AddRange(names.Length > 0 ? names.Select(name => (Path.Join(argument, name), name)) : throw new UnsmearException($"{argument}: The folder holds no pictures{(recursive ? "" : "; --recursive looks in the folders within")}."));
        }

        return pictures;
    }

    public static List<(string Input, string Output)> WithOutputs(string[] arguments, string? output, bool recursive)
    {
        bool several = arguments.Length > 1 || Directory.Exists(arguments[0]);
        bool toFolder = output is not null && (several || Directory.Exists(output) || Path.EndsInDirectorySeparator(output));
        if (several && (output == PictureStreams.Standard || arguments.Contains(PictureStreams.Standard) || File.Exists(output) || (output is null && arguments.Any(Directory.Exists))))
        {
            throw new UsageException("A folder or several files need a folder for their results: -o FOLDER.");
        }

        List<(string Input, string Output)> pairs = [.. Expand(arguments, recursive, output).Select(picture => (picture.Path,
            toFolder ? Path.Join(output, Formats.WritableName(picture.Name)) : output is not null ? PictureStreams.Named(output) : Beside(picture.Path)))];

        // Case is ignored, as it is on the disks of most users.
        var taken = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach ((string input, string result) in pairs.Where(pair => !taken.TryAdd(pair.Output, pair.Input)))
        {
            throw new UsageException($"{taken[result]} and {input} would both be written to {result}.");
        }

        return pairs;
    }

    private static string Beside(string input)
    {
        string name = Formats.WritableName(input);
        return input == PictureStreams.Standard ? input : Path.ChangeExtension(name, $".restored{Path.GetExtension(name)}");
    }
}
