using System.Formats.Tar;
using System.IO.Compression;
using static Unsmear.Packaging.Publishing;

namespace Unsmear.Packaging;

/// <summary>
/// The command with all that it needs on one system, as a ZIP file for Windows and a tarball for the rest.
/// </summary>
/// <param name="system">A .NET runtime identifier.</param>
/// <param name="isNative">Whether it is compiled to native code, or else brings the .NET runtime along.</param>
internal sealed class Archive(string system, bool isNative)
{
    private const UnixFileMode Readable =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode Runnable =
        Readable | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    private static readonly string[] Extras =
    [
        "LICENSE",
        "THIRD-PARTY-NOTICES.md",
        "packaging/README.txt",
        "samples/plate.png",
    ];
    private static readonly string[] Needless = [".pdb", ".dbg", ".xml"];

    private bool IsWindows => system.StartsWith("win", StringComparison.Ordinal);

    /// <summary>The archive's path; null if the build failed, which has then said why.</summary>
    public string? Build()
    {
        if (Publish("Unsmear.Cli", system, isNative) is not { } files)
        {
            return null;
        }

        string path = Path.Join(Repository, "artifacts", $"unsmear-{system}{(IsWindows ? ".zip" : ".tar.gz")}");
        using FileStream stream = File.Create(path);
        (IsWindows ? (Action<Stream, string>)WriteZip : WriteTarball)(stream, files);
        return path;
    }

    // The launcher has been copied under the command's own name.
    private static IEnumerable<(string Path, string Name)> Contents(string files) =>
        Directory
            .GetFiles(files)
            .Where(path =>
                !Needless.Contains(Path.GetExtension(path))
                && Path.GetFileName(path) is not ("Unsmear.Cli" or "Unsmear.Cli.exe")
            )
            .Order(StringComparer.Ordinal)
            .Concat(Extras.Select(name => Path.Join(Repository, name)))
            .Select(path => (path, $"unsmear/{Path.GetFileName(path)}"));

    private static void WriteZip(Stream stream, string files)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Create);
        foreach ((string path, string name) in Contents(files))
        {
            zip.CreateEntryFromFile(path, name);
        }
    }

    // Modes are set here, since a build on Windows has none to copy.
    private static void WriteTarball(Stream stream, string files)
    {
        using var packed = new GZipStream(stream, CompressionLevel.Optimal);
        using var tar = new TarWriter(packed);
        foreach ((string path, string name) in Contents(files))
        {
            using FileStream data = File.OpenRead(path);
            tar.WriteEntry(
                new UstarTarEntry(TarEntryType.RegularFile, name)
                {
                    DataStream = data,
                    Mode = name == "unsmear/unsmear" ? Runnable : Readable,
                }
            );
        }
    }
}
