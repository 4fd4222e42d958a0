namespace Unsmear.Files;

/// <summary>The disk has no room left, so that trying the next file is pointless.</summary>
internal sealed class DiskFullException(string message, Exception cause)
    : UnsmearException(ErrorCode.Storage, message, cause);

/// <summary>A file cannot be reached or written from here, which says nothing against the file.</summary>
internal sealed class StorageException(string message, Exception? cause = null)
    : UnsmearException(ErrorCode.Storage, message, cause);

/// <summary>Puts the operating system's errors in plain words.</summary>
internal static class FileErrors
{
    public static T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException { ParamName: "path" })
        {
            string message = $"The file cannot be read: {Cause(error)}.";
            throw error is EndOfStreamException or ArgumentException
                ? new UnsmearException(
                    error is ArgumentException ? ErrorCode.InvalidArgument : ErrorCode.Damaged,
                    message,
                    error
                )
                : new StorageException(message, error);
        }
    }

    /// <summary>
    /// Whether a name had bytes that are not UTF-8. .NET puts U+FFFD for them, and then cannot find the file.
    /// </summary>
    public static bool IsMisnamed(string path) => path.Contains('\uFFFD') && !Path.Exists(path);

    public static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw OfWriting(path, error);
        }
    }

    private static UnsmearException OfWriting(string path, Exception error) =>
        IsDiskFull(error)
            ? new DiskFullException($"Cannot write {path}: the disk is full.", error)
            : new StorageException($"Cannot write {path}: {Cause(error)}.", error);

    // ENOSPC and EDQUOT on Linux and macOS, and the two codes of Windows.
    private static bool IsDiskFull(Exception error) =>
        error is IOException
        && error.HResult is 28 or 122 or 69 or unchecked((int)0x80070070) or unchecked((int)0x80070027);

    private static string Cause(Exception error) =>
        error switch
        {
            FileNotFoundException or DirectoryNotFoundException when error.Message.Contains('\uFFFD') =>
                "its name is in an old encoding, not UTF-8; rename it, for example with `convmv -f latin1 -t utf8`",
            FileNotFoundException => "there is no such file",
            DirectoryNotFoundException => "there is no such folder",
            UnauthorizedAccessException => "permission was denied",
            ArgumentException => "that is not a file name",
            EndOfStreamException => "it is truncated",
            _ => error.Message.Split(" : '")[0].ReplaceLineEndings(" ").TrimEnd('.', ' '),
        };
}
