using System.Text;

namespace Unsmear.Batch.Folders;

/// <summary>
/// An output folder, held against other runs. Its hidden <c>.unsmear</c> folder has the options in force, the journals
/// and the results that are still being written.
/// </summary>
/// <remarks>
/// A result is written aside, then recorded, then renamed. A kill between the last two is mended by
/// <see cref="Recover"/>.
/// </remarks>
internal sealed class OutputFolder : IDisposable
{
    private readonly string state,
        writer;
    private readonly FileStream hold;
    private readonly bool durable;
    private readonly Lock gate = new();
    private FileStream? journal;

    /// <param name="root">The folder.</param>
    /// <param name="options">The options of this run.</param>
    /// <param name="worker">
    /// The name of a worker, which shares the folder with others and waits for the disk; null for a run that has it
    /// alone.
    /// </param>
    public OutputFolder(string root, RestoreOptions options, string? worker = null)
    {
        (Root, Options, OptionsText, state) = (root, options, OptionsJson.Format(options), StateOf(root));
        (OptionsStamp, writer, durable) = (
            Stamps.OfText(OptionsText),
            worker is null ? "journal" : $"journal-{worker}",
            worker is not null
        );
        SafeFile.CreateFolder(state);
        FileStream? opened = null;
        FileErrors.Writing(root, () => opened = Hold(Path.Join(state, "lock"), shared: worker is not null));
        hold = opened ?? throw new FolderBusyException(root);
    }

    public string Root { get; }

    public RestoreOptions Options { get; }

    public string OptionsText { get; }

    public long OptionsStamp { get; }

    public IEnumerable<string> JournalFiles =>
        Directory.GetFiles(state, "journal*.jsonl").Order(StringComparer.Ordinal);

    /// <summary>The options in force in a folder, as JSON; null if no run has used it.</summary>
    public static string? OptionsIn(string root) =>
        Path.Join(StateOf(root), "options.json") is var path && File.Exists(path)
            ? FileErrors.Explained(() => File.ReadAllText(path))
            : null;

    /// <summary>
    /// Puts this run's options in force, unless results of other options are there and may not be replaced.
    /// </summary>
    public void Claim(bool overwrite)
    {
        string? before = OptionsIn(Root);
        if (before is not null && before != OptionsText && !overwrite && HoldsResults())
        {
            throw new UnsmearException(
                $"{Root} holds results made with other options{(before.Length < 200 ? $", {before}" : "")}; "
                    + "use another folder, or --overwrite to do them again."
            );
        }

        if (before != OptionsText)
        {
            SafeFile.Write(Path.Join(state, "options.json"), overwrite: true, stream =>
                stream.Write(Encoding.UTF8.GetBytes(OptionsText))
            );
        }
    }

    /// <summary>
    /// Reads the journals, puts in place what a killed run had finished, and removes what it had not.
    /// </summary>
    public Journal Recover()
    {
        var found = new Journal(this);
        HashSet<string> parts =
        [
            .. Directory.GetFiles(state, $"*{PendingFile.Extension}").Select(path => Path.GetFileName(path)),
        ];
        FileErrors.Writing(Root, () =>
        {
            found.Update(record =>
            {
                string part = Path.Join(state, record.Part),
                    output = Path.Join(Root, record.Name);
                if (
                    parts.Contains(record.Part)
                    && Stamps.OfFile(part)?.Size == record.Mark.Bytes
                    && SafeFile.IsInside(Path.GetDirectoryName(output)!, Root)
                )
                {
                    File.Move(part, output, overwrite: true);
                }
            });
            parts.ToList().ForEach(part => File.Delete(Path.Join(state, part)));
        });
        return found;
    }

    /// <summary>Writes a frame's result, and records what it was made from.</summary>
    public void Place(string name, JournalMark mark, PictureFile result, IReadOnlyList<PageResult> pages)
    {
        string output = Path.Join(Root, name);
        if (name.Contains('/'))
        {
            SafeFile.CreateFolder(Path.GetDirectoryName(output)!);
        }

        using var file = new PendingFile(output, state);
        file.Write(stream => result.Write(stream, Formats.OfName(name)!.Value));
        file.Flush(toDisk: durable);
        Append(
            new JournalRecord(
                name,
                mark with
                {
                    Bytes = file.Length,
                    At = DateTime.UtcNow.Ticks,
                },
                Path.GetFileName(file.Temporary)
            ).Format(pages, Options.Blur)
        );
        file.Place(overwrite: true);
    }

    public void RecordFailure(string name, string error) => Append(JournalRecord.Failure(name, error));

    public void Dispose()
    {
        journal?.Dispose();
        hold.Dispose();
    }

    public static string StateOf(string root) => Path.Join(root, ".unsmear");

    // The system drops the lock when its holder dies, however that happens.
    private static FileStream? Hold(string path, bool shared)
    {
        try
        {
            return new FileStream(
                path,
                FileMode.OpenOrCreate,
                shared ? FileAccess.Read : FileAccess.ReadWrite,
                shared ? FileShare.Read : FileShare.None,
                0
            );
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }

    private bool HoldsResults() =>
        Directory.EnumerateFileSystemEntries(Root).Any(entry => entry != state) && JournalFiles.Any();

    private void Append(string line) => FileErrors.Writing(Path.Join(state, writer), () =>
        {
            lock (gate)
            {
                // Starting on a new line sets a torn record apart.
                string start = journal is null ? "\n" : "";
                journal ??= new FileStream(
                    Path.Join(state, $"{writer}.jsonl"),
                    FileMode.Append,
                    FileAccess.Write,
                    FileShare.ReadWrite,
                    0
                );
                journal.Write(Encoding.UTF8.GetBytes($"{start}{line}\n"));
            }

            journal.Flush(durable);
        });
}

/// <summary>Another run holds the output folder.</summary>
internal sealed class FolderBusyException(string folder)
    : UnsmearException($"Another run is writing to {folder}; wait for it, or use another folder.");
