using System.IO.Enumeration;
using Unsmear.Estimation;

namespace Unsmear.Batch.Folders;

/// <summary>
/// The pictures in some files and folders, in order. Only their names are held, so that a million fit.
/// </summary>
internal sealed class FrameList
{
    private readonly List<(string Folder, string Name)> pictures = [];
    private readonly Lazy<HashSet<long>> inputs;

    /// <param name="arguments">Files and folders.</param>
    /// <param name="recursive">Whether to take the folders within a folder.</param>
    /// <param name="outputFolder">Where the results go; null for beside each input.</param>
    /// <param name="alsoRead">Other files that the run reads.</param>
    public FrameList(
        IEnumerable<string> arguments,
        bool recursive,
        string? outputFolder = null,
        IEnumerable<string>? alsoRead = null
    )
    {
        OutputFolder = outputFolder;
        foreach (string argument in arguments)
        {
            if (Directory.Exists(argument))
            {
                AddFolder(argument, recursive);
            }
            else
            {
                pictures.Add((argument[..^Path.GetFileName(argument).Length], Path.GetFileName(argument)));
            }
        }

        inputs = new(() => [.. Inputs.Concat(alsoRead ?? []).SelectMany(SafeFile.Identities).Select(Stamps.OfText)]);
    }

    public string? OutputFolder { get; }

    public int Count => pictures.Count;

    public IEnumerable<string> Inputs => pictures.Select(picture => Path.Join(picture.Folder, picture.Name));

    public Frame this[int index] =>
        Path.Join(pictures[index].Folder, pictures[index].Name) is var input && OutputFolder is null
            ? new Frame(input, Beside(input))
            : new Frame(input, Path.Join(OutputFolder, NameOf(index)));

    /// <summary>Where a single file's result goes unless the user says otherwise.</summary>
    public static string Beside(string input) =>
        Formats.WritableName(input) is var name
            ? Path.ChangeExtension(name, $".restored{Path.GetExtension(name)}")
            : input;

    /// <summary>The result's name below the output folder, with forward slashes on every system.</summary>
    public string NameOf(int index) =>
        Formats.WritableName(pictures[index].Name).Replace(Path.DirectorySeparatorChar, '/');

    /// <summary>The frames that are worked on together: each alone, or in a sequence its stretch.</summary>
    public IEnumerable<Range> Stretches(bool sequence)
    {
        int length = sequence ? SequenceSearch.Stretch : 1;
        for (int start = 0, end; start < Count; start = end)
        {
            end = Count - start < length * 3 / 2 ? Count : start + length;
            yield return start..end;
        }
    }

    /// <summary>
    /// Throws if two pictures would be written to one name. Case is ignored, as it is on the disks of most users.
    /// </summary>
    public void CheckOutputsDiffer()
    {
        var taken = new Dictionary<string, int>(Count, StringComparer.OrdinalIgnoreCase);
        for (int index = 0; index < Count; index++)
        {
            string name = OutputFolder is null ? this[index].Output : NameOf(index);
            if (!taken.TryAdd(name, index) && !FileErrors.IsMisnamed(this[index].Input))
            {
                throw new UnsmearException(
                    $"{this[taken[name]].Input} and {this[index].Input} would both be written to {this[index].Output}."
                );
            }
        }
    }

    /// <summary>Throws unless the file that is in a frame's way may be replaced.</summary>
    public void CheckReplaceable(Frame frame, bool overwrite)
    {
        if (inputs.Value.Overlaps(SafeFile.Identities(frame.Output).Select(Stamps.OfText)))
        {
            throw SafeFile.IsAnInput(frame.Output);
        }

        SafeFile.RefuseExisting(frame.Output, overwrite);
    }

    private void AddFolder(string folder, bool recursive)
    {
        string? skipped =
            OutputFolder is null ? null
            : SafeFile.AreSame(folder, OutputFolder) ? throw SafeFile.IsAnInput(OutputFolder)
            : Path.TrimEndingDirectorySeparator(Path.GetFullPath(OutputFolder));
        var found = new FileSystemEnumerable<string>(
            folder,
            NameBelowRoot,
            new EnumerationOptions
            {
                RecurseSubdirectories = recursive,
                AttributesToSkip = 0,
                IgnoreInaccessible = false,
            }
        )
        {
            // A folder that cannot be entered for its name is listed, so that it gets its line.
            ShouldIncludePredicate = (ref entry) =>
                entry.IsDirectory
                    ? recursive && FileErrors.IsMisnamed(entry.ToFullPath())
                    : Formats.IsPictureName(entry.FileName.ToString()),

            // A link could lead in a circle.
            ShouldRecursePredicate = (ref entry) =>
                !entry.FileName.StartsWith('.')
                && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint)
                && entry.ToFullPath() != skipped,
        };
        List<string> names = [.. found];
        names.Sort(NaturalOrder.Compare);
        pictures.AddRange(
            names.Count > 0
                ? names.Select(name => (folder, name))
                : throw new UnsmearException(
                    $"{folder}: The folder holds no pictures"
                        + $"{(recursive ? "" : "; --recursive looks in the folders within")}."
                )
        );

        static string NameBelowRoot(ref FileSystemEntry entry) =>
            Path.Join(
                entry.Directory[entry.RootDirectory.Length..].TrimStart(Path.DirectorySeparatorChar),
                entry.FileName
            );
    }
}
