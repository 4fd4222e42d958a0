namespace Unsmear.Batch.Folders;

/// <summary>
/// Short marks by which a change is noticed. They are stored, so they must never be computed another way.
/// </summary>
internal static class Stamps
{
    /// <summary>The 64-bit FNV-1a hash of the text's UTF-16 units.</summary>
    public static long OfText(string text)
    {
        ulong hash = 14695981039346656037;
        foreach (char unit in text)
        {
            hash = (hash ^ unit) * 1099511628211;
        }

        return (long)hash;
    }

    /// <summary>A file's size and the time of its last change; null if there is no such file.</summary>
    public static FileStamp? OfFile(string path)
    {
        try
        {
            var file = new FileInfo(path);
            file =
                file.Exists
                && file.Attributes.HasFlag(FileAttributes.ReparsePoint)
                && file.ResolveLinkTarget(returnFinalTarget: true) is FileInfo target
                    ? target
                    : file;
            return file.Exists ? new FileStamp(file.Length, file.LastWriteTimeUtc.Ticks) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}

/// <summary>A file's size in bytes, and the time of its last change in ticks.</summary>
internal readonly record struct FileStamp(long Size, long Time);
