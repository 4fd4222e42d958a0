namespace Unsmear.Files;

/// <summary>Writes under a temporary name and then renames, so that there is never half a file.</summary>
internal static class SafeFile
{
    public static void Write(string path, bool overwrite, Action<Stream> write)
    {
        RefuseExisting(path, overwrite);
        using var file = new PendingFile(path, Path.GetDirectoryName(path) ?? "");
        file.Write(write);
        file.Place(overwrite);
    }

    public static void RefuseExisting(string path, bool overwrite)
    {
        if (!overwrite && File.Exists(path))
        {
            throw new UnsmearException(ErrorCode.Storage, $"The output {path} exists; `overwrite` replaces it.");
        }
    }

    /// <summary>Tries the nearest folder that exists, so that no work is done for a file that cannot be made.</summary>
    public static void CheckWritable(string path)
    {
        string? folder = Path.GetDirectoryName(Path.GetFullPath(path));
        while (folder is not null && !Path.Exists(folder))
        {
            folder = Path.GetDirectoryName(folder);
        }

        new PendingFile(path, folder ?? "").Dispose();
    }

    public static void CreateFolder(string path) =>
        FileErrors.Writing(path, () => Directory.CreateDirectory(path.Length == 0 ? "." : path));

    /// <summary>Whether two names lead to one file, through whatever links and mounts.</summary>
    public static bool AreSame(string a, string b) => Identities(a).Intersect(Identities(b)).Any();

    /// <summary>Texts of which all names of one file share one.</summary>
    public static string[] Identities(string path) =>
        FileIdentity.Of(path) is [_, ..] known
            ? known
            : [OperatingSystem.IsLinux() ? RealPath(path) : RealPath(path).ToUpperInvariant()];

    public static UnsmearException IsAnInput(string output) =>
        new(ErrorCode.Storage, $"The output {output} is an input, which is never replaced.");

    /// <summary>Whether a name leads into a folder, through whatever symbolic links.</summary>
    public static bool IsInside(string path, string folder) =>
        Path.GetRelativePath(RealPath(folder), RealPath(path)) is var relative
        && !Path.IsPathRooted(relative)
        && relative.Split(Path.DirectorySeparatorChar)[0] != "..";

    /// <summary>The full path with every symbolic link along it followed.</summary>
    private static string RealPath(string path) => Followed(Path.GetFullPath(path), 0);

    private static string Followed(string path, int links)
    {
        const int MostLinks = 40;
        path = Path.TrimEndingDirectorySeparator(path);
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        string folder = Followed(parent, links),
            here = Path.Join(folder, Path.GetFileName(path));
        return links < MostLinks && new FileInfo(here).LinkTarget is { } target
            ? Followed(Path.GetFullPath(target, folder), links + 1)
            : here;
    }
}
