using System.Security.Cryptography;
using Unsmear.Files;

namespace Unsmear.Eval;

/// <summary>A row of <c>pictures.tsv</c>: a public picture, and its sharp partner if it has one.</summary>
/// <param name="Set">The set that it belongs to.</param>
/// <param name="Turns">Whether the partner is aligned by a homography, and not by a shift.</param>
/// <param name="Name">Its file's name.</param>
/// <param name="Hash">That file's SHA-256.</param>
/// <param name="TruthName">The partner's name.</param>
/// <param name="TruthHash">The partner's SHA-256.</param>
internal sealed record ListedPicture(
    string Set,
    bool Turns,
    string Name,
    string Hash,
    string TruthName,
    string TruthHash
)
{
    public static ListedPicture[] Of(string set)
    {
        using var reader = new StreamReader(typeof(ListedPicture).Assembly.GetManifestResourceStream("pictures.tsv")!);
        return
        [
            .. reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Select(line => line.Split('\t'))
                .Where(cells => cells[0] == set)
                .Select(cells => new ListedPicture(
                    set,
                    cells[1] == "homography",
                    cells[2],
                    cells[3],
                    cells[4],
                    cells[5]
                )),
        ];
    }

    /// <exception cref="UnsmearException">The folder holds another picture under this name.</exception>
    public Picture Read(string folder) => Checked(Path.Join(folder, Name), Hash);

    /// <inheritdoc cref="Read"/>
    public Picture ReadTruth(string folder) => Checked(Path.Join(folder, TruthName), TruthHash);

    private static Picture Checked(string path, string hash) =>
        Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))) == hash
            ? PictureFile.Read(path).Picture
            : throw new UnsmearException($"{path} is not the picture that pictures.tsv lists: its SHA-256 differs.");
}
