using System.Text;
using Microsoft.Win32.SafeHandles;

namespace Unsmear.Batch.Folders;

/// <summary>
/// What all the journals of an output folder say: the latest record of each output. Every process writes a file of its
/// own.
/// </summary>
internal sealed class Journal(OutputFolder folder) : IDisposable
{
    private readonly Dictionary<long, Entry> entries = [];
    private readonly Dictionary<string, (SafeFileHandle File, long Read)> files = [];

    /// <summary>Takes in the records that were added since the last call, and shows each to the caller.</summary>
    public void Update(Action<JournalRecord>? seen = null)
    {
        foreach (string path in folder.JournalFiles)
        {
            (SafeFileHandle file, long read) = files.TryGetValue(path, out var known)
                ? known
                : (File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete), 0);
            files[path] = (file, read);
            files[path] = (file, ReadLines(file, read, seen));
        }
    }

    public Standing StandingOf(string name, JournalMark now)
    {
        if (Stamps.OfFile(Path.Join(folder.Root, name)) is not { } output)
        {
            return Standing.Missing;
        }

        // After a power cut, a file may be in place without its contents.
        bool ours =
            entries.TryGetValue(Stamps.OfText(name), out Entry entry)
            && (output.Size == entry.Mark.Bytes || output.Size == 0)
            && (entry.Mark.Source == now.Source || entry.Mark.Input == now.Input);
        return !ours ? Standing.Foreign
            : entry.Mark.Options != now.Options ? Standing.Overruled
            : (entry.Mark.Input, entry.Mark.Context) == (now.Input, now.Context) && output.Size > 0 ? Standing.Finished
            : Standing.Outdated;
    }

    public PageResult[] PagesOf(string name)
    {
        Entry entry = entries[Stamps.OfText(name)];
        var bytes = new byte[entry.Length];
        RandomAccess.Read(entry.File, bytes, entry.Offset);
        return JournalRecord.PagesOf(Encoding.UTF8.GetString(bytes), folder.Options.Blur);
    }

    public void Dispose()
    {
        foreach ((SafeFileHandle file, _) in files.Values)
        {
            file.Dispose();
        }
    }

    // A last line without its end is still being written, or was torn; it is left for the next call.
    private long ReadLines(SafeFileHandle file, long offset, Action<JournalRecord>? seen)
    {
        var buffer = new byte[1 << 16];
        for (int count; (count = RandomAccess.Read(file, buffer, offset)) > 0; )
        {
            int start = 0;
            for (
                int length;
                (length = buffer.AsSpan(start, count - start).IndexOf((byte)'\n')) >= 0;
                start += length + 1
            )
            {
                if (length > 0 && JournalRecord.Parse(Encoding.UTF8.GetString(buffer, start, length)) is { } record)
                {
                    Add(record, new Entry(record.Mark, file, offset + start, length));
                    seen?.Invoke(record);
                }
            }

            if (start == 0 && count < buffer.Length)
            {
                break;
            }

            buffer = start == 0 ? new byte[2 * buffer.Length] : buffer;
            offset += start;
        }

        return offset;
    }

    // Within one file the later line wins; between files, the later time.
    private void Add(JournalRecord record, Entry entry)
    {
        long key = Stamps.OfText(record.Name);
        if (!entries.TryGetValue(key, out Entry other) || other.File == entry.File || other.Mark.At <= entry.Mark.At)
        {
            entries[key] = entry;
        }
    }

    private readonly record struct Entry(JournalMark Mark, SafeFileHandle File, long Offset, int Length);
}
