namespace Unsmear.Files;

/// <summary>Writes under a temporary name and then renames, so that there is never half a file.</summary>
internal static class SafeFile
{
    public const string TemporaryExtension = ".unsmear-part";

    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        RefuseExisting(path, overwrite);
        string temporary = Path.Join(Path.GetDirectoryName(path), $".{Random.Shared.NextInt64():x16}{TemporaryExtension}");
        bool placed = false;
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.None, 1 << 12))
            {
                write(stream);
            }

            File.Move(temporary, path, overwrite);
            placed = true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw FileErrors.OfWriting(path, error);
        }
        finally
        {
            if (!placed && File.Exists(temporary))
            {
                File.Delete(temporary);
            }
        }
    }

    public static void RefuseExisting(string path, bool overwrite)
    {
        if (!overwrite && File.Exists(path))
        {
            throw new UnsmearException($"The output {path} exists; --overwrite replaces it.");
        }
    }

    public static void CreateFolder(string path)
    {
        try
        {
            Directory.CreateDirectory(path.Length == 0 ? "." : path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw FileErrors.OfWriting(path, error);
        }
    }

    /// <summary>Whether two names lead to one file, through whatever symbolic links.</summary>
    public static bool AreSame(string a, string b) =>
        string.Equals(RealPath(a), RealPath(b), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    /// <summary>The full path with every symbolic link along it followed.</summary>
    public static string RealPath(string path) => Followed(Path.GetFullPath(path), 0);

    private static string Followed(string path, int links)
    {
        const int MostLinks = 40;
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Followed(parent, links), here = Path.Join(folder, Path.GetFileName(path));
        return links < MostLinks && new FileInfo(here).LinkTarget is { } target ? Followed(Path.GetFullPath(target, folder), links + 1) : here;
    }
}
