namespace Unsmear.Files;

/// <summary>A file that is written under a temporary name, and is gone again unless it is put in place.</summary>
internal sealed class PendingFile : IDisposable
{
    public const string Extension = ".unsmear-part";

    private readonly string path;
    private FileStream? stream;
    private bool placed;

    /// <param name="path">Its final name.</param>
    /// <param name="folder">Where it waits, on the same disk.</param>
    /// <param name="name">Its name until then; by default a random one.</param>
    public PendingFile(string path, string folder, string? name = null)
    {
        (this.path, Temporary) = (path, Path.Join(folder, $".{name ?? $"{Random.Shared.NextInt64():x16}"}{Extension}"));
        FileErrors.Writing(path, () =>
        {
            // A fixed name may be left from a run that was killed.
            if (name is not null)
            {
                File.Delete(Temporary);
            }

            stream = new FileStream(Temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 12);
        });
    }

    public string Temporary { get; }

    public long Length => stream!.Position;

    /// <summary>
    /// A file that a run writes anew each time. One that exists may be replaced if it starts as this one will.
    /// </summary>
    public static PendingFile Replacing(string path, string start, bool overwrite)
    {
        byte[] expected = System.Text.Encoding.UTF8.GetBytes(start),
            found = new byte[expected.Length];
        SafeFile.RefuseExisting(
            path,
            overwrite
                || (
                    File.Exists(path)
                    && FileErrors.Explained(() =>
                    {
                        using FileStream old = File.OpenRead(path);
                        return old.ReadAtLeast(found, found.Length, throwOnEndOfStream: false) > 0
                            && found.SequenceEqual(expected);
                    })
                )
        );
        SafeFile.CreateFolder(Path.GetDirectoryName(path) ?? "");
        return new PendingFile(path, Path.GetDirectoryName(path) ?? "", Path.GetFileName(path));
    }

    public void Write(Action<Stream> write) => FileErrors.Writing(path, () => write(stream!));

    /// <summary>
    /// Hands every byte to the system, and if <paramref name="toDisk"/>, waits until the disk has them.
    /// </summary>
    public void Flush(bool toDisk) => FileErrors.Writing(path, () => stream!.Flush(toDisk));

    /// <summary>Closes the file, so that another program can write it.</summary>
    public void HandOver() => stream!.Dispose();

    public void Place(bool overwrite) => FileErrors.Writing(path, () =>
        {
            stream!.Dispose();
            File.Move(Temporary, path, overwrite);
            placed = true;
        });

    public void Dispose()
    {
        if (placed)
        {
            return;
        }

        File.Delete(Temporary);
        try
        {
            stream!.Dispose();
        }
        catch (IOException)
        {
            // The last bytes did not fit either, and are not wanted.
        }
    }
}
