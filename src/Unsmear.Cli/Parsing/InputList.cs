using Unsmear.Batch.Folders;

namespace Unsmear.Cli;

/// <summary>Turns the files and folders on the command line into single pictures, and names their outputs.</summary>
internal static class InputList
{
    public static bool AreSeveral(string[] arguments) =>
        Checked(arguments).Length > 1 || Directory.Exists(arguments[0]);

    /// <summary>What the inputs are called together.</summary>
    public static string Title(string[] arguments) =>
        arguments.Length > 1 ? $"{arguments[0]} and {arguments.Length - 1} more" : arguments[0];

    public static List<string> Expand(string[] arguments, bool recursive) =>
        [.. new FrameList(Checked(arguments), recursive).Inputs];

    /// <summary>The frames of a batch, no two of which share an output.</summary>
    public static FrameList Batch(string[] arguments, string? folder, bool recursive, IEnumerable<string> alsoRead)
    {
        if (
            folder == PictureStreams.Standard
            || Checked(arguments).Contains(PictureStreams.Standard)
            || File.Exists(folder)
            || (folder is null && arguments.Any(Directory.Exists))
        )
        {
            throw new UsageException("These inputs need a folder for their results: -o FOLDER.");
        }

        if (
            folder is not null
            && Formats.IsPictureName(folder)
            && !Directory.Exists(folder)
            && Array.Find(arguments, each => !Path.Exists(each)) is { } stray
        )
        {
            throw new UsageException(
                $"{folder} names one result, but '{stray}' would be a further input. "
                    + "Put quotes around text that has spaces."
            );
        }

        var frames = new FrameList(arguments, recursive, folder, alsoRead);
        return Flags.Checked(() =>
        {
            frames.CheckOutputsDiffer();
            return frames;
        });
    }

    public static void CheckOutputsDiffer(Frame[] clips)
    {
        if (
            clips
                .GroupBy(clip => clip.Output, StringComparer.OrdinalIgnoreCase)
                .FirstOrDefault(same => same.Count() > 1) is
            { } rivals
        )
        {
            throw new UsageException(
                $"{rivals.First().Input} and {rivals.Last().Input} would both be written to {rivals.Key}."
            );
        }
    }

    /// <summary>Where the result of one file goes.</summary>
    public static string OutputOf(string input, string? output) =>
        output is null ? (input == PictureStreams.Standard ? input : FrameList.Beside(input))
        : Directory.Exists(output) || Path.EndsInDirectorySeparator(output)
            ? Path.Join(output, Formats.WritableName(Path.GetFileName(input)))
        : PictureStreams.Named(output);

    private static string[] Checked(string[] arguments) =>
        Array.Find(arguments, argument =>
            argument.Length == 0 || (argument.StartsWith('-') && argument.Length > 1 && !Path.Exists(argument))
        )
            is { } stray
            ? throw new UsageException($"There is no option '{stray}'.")
            : arguments;
}
