using System.Buffers.Text;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using static Unsmear.Packaging.Publishing;

namespace Unsmear.Packaging;

/// <summary>The shared library, as a ZIP file with its C header and as a wheel for Python.</summary>
/// <param name="system">This machine's .NET runtime identifier.</param>
internal sealed class Bindings(string system)
{
    private static readonly string Version = typeof(Bindings).Assembly.GetName().Version!.ToString(3);

    private string WheelTag =>
        "py3-none-"
        + system switch
        {
            "linux-x64" => "linux_x86_64",
            "linux-arm64" => "linux_aarch64",
            "osx-x64" => "macosx_12_0_x86_64",
            "osx-arm64" => "macosx_12_0_arm64",
            "win-x64" => "win_amd64",
            _ => "win_arm64",
        };

    /// <summary>The paths of both; null if the build failed, which has then said why.</summary>
    public string[]? Build()
    {
        if (Publish("Unsmear.Native", system, isNative: true) is not { } folder)
        {
            return null;
        }

        string[] library =

            [
                .. Directory
                    .GetFiles(folder)
                    .Where(path => Path.GetExtension(path) is ".so" or ".dylib" or ".dll" or ".lib"),
            ],
            notices = [Path.Join(Repository, "LICENSE"), Path.Join(Repository, "THIRD-PARTY-NOTICES.md")],
            python = Directory.GetFiles(Path.Join(Repository, "python", "unsmear"));
        string info = $"unsmear-{Version}.dist-info";
        List<Entry> wheel =
        [
            .. In("unsmear", [.. python, .. library]),
            .. In(info, notices),
            Text(
                $"{info}/METADATA",
                "Metadata-Version: 2.1",
                "Name: unsmear",
                $"Version: {Version}",
                "Summary: Finds the motion smear in a picture and removes it.",
                "License: MIT",
                "Requires-Python: >=3.9",
                "Requires-Dist: numpy>=1.21"
            ),
            Text(
                $"{info}/WHEEL",
                "Wheel-Version: 1.0",
                "Generator: Unsmear.Packaging",
                "Root-Is-Purelib: false",
                $"Tag: {WheelTag}"
            ),
        ];
        wheel.Add(Text($"{info}/RECORD", [.. wheel.Select(each => each.Record), $"{info}/RECORD,,"]));
        return
        [
            Zipped(
                $"libunsmear-{system}.zip",
                In("libunsmear", [.. library, Path.Join(Repository, "src", "Unsmear.Native", "unsmear.h"), .. notices])
            ),
            Zipped($"unsmear-{Version}-{WheelTag}.whl", wheel),
        ];
    }

    private static IEnumerable<Entry> In(string folder, string[] paths) =>
        paths
            .Order(StringComparer.Ordinal)
            .Select(path => new Entry($"{folder}/{Path.GetFileName(path)}", File.ReadAllBytes(path)));

    private static Entry Text(string name, params string[] lines) =>
        new(name, Encoding.UTF8.GetBytes(string.Join('\n', [.. lines, ""])));

    private static string Zipped(string name, IEnumerable<Entry> entries)
    {
        string path = Path.Join(Repository, "artifacts", name);
        using var zip = new ZipArchive(File.Create(path), ZipArchiveMode.Create);
        foreach (Entry entry in entries)
        {
            using Stream stream = zip.CreateEntry(entry.Name).Open();
            stream.Write(entry.Bytes);
        }

        return path;
    }

    private sealed record Entry(string Name, byte[] Bytes)
    {
        public string Record =>
            FormattableString.Invariant(
                $"{Name},sha256={Base64Url.EncodeToString(SHA256.HashData(Bytes))},{Bytes.Length}"
            );
    }
}
