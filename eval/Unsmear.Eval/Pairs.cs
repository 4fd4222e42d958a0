using System.Security.Cryptography;
using Unsmear.Blurs;
using Unsmear.Files;
using Unsmear.Fusion;
using Unsmear.Imaging;

namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on the public pairs of blurred and sharp photos in <c>pairs.tsv</c>.
/// </summary>
internal static class Pairs
{
    private const int Border = 24,
        FarthestShift = 64;

    public static IReadOnlyList<string> Sets => [.. Rows.Select(row => row.Set).Distinct()];

    private static Row[] Rows { get; } = ReadRows();

    public static string Table(string set, string folder)
    {
        (string Name, double Gain)[] gains =
        [
            .. Rows.Where(row => row.Set == set)
                .Select(row =>
                {
                    (Picture blurred, Picture truth) = (
                        Read(folder, row.File, row.Hash),
                        Read(folder, row.Truth, row.TruthHash)
                    );
                    return (
                        row.File,
                        Psnr(Restorer.Restore(blurred).Picture, truth, row.Turns) - Psnr(blurred, truth, row.Turns)
                    );
                }),
        ];
        return string.Join(
            '\n',
            [
                "| Photo | dB over the input |",
                "|---|---|",
                .. gains
                    .Append((Name: "Mean", Gain: gains.Average(each => each.Gain)))
                    .Select(each => FormattableString.Invariant($"| {each.Name} | {each.Gain:0.00} |")),
            ]
        );
    }

    /// <summary>
    /// The PSNR in colour, without the border, once the truth is aligned and one gain is fitted. A blur does not say
    /// where in its path the truth was taken.
    /// </summary>
    /// <param name="picture">The picture.</param>
    /// <param name="truth">Its truth.</param>
    /// <param name="turns">Whether to align by a homography, and not by a shift.</param>
    public static double Psnr(Picture picture, Picture truth, bool turns)
    {
        using Recycling scope = Recycling.Open();
        Plane[] own = Array.ConvertAll(picture.Colours, colour => colour.Map(v => Lane.Clamp(v, 0, 1)));
        Box inner = picture.Bounds.Grown(-Border, -Border);
        Homography map = new Target(
            new LumaPyramid(MaskedImage.Luma(own)),
            inner,
            new Plane(inner.Width, inner.Height).Fill(1)
        ).In(new LumaPyramid(MaskedImage.Luma(truth.Colours)), Homography.Same, FarthestShift)
            ?? Homography.Same;
        map = turns ? map : Homography.Shift(map.Of(inner.Middle) - inner.Middle);
        (Plane Seen, Plane Wanted)[] channels =
        [
            .. own.Zip(Warper.Sampled(truth.Colours, map, picture.Width, picture.Height), (a, b) =>
                (a.Crop(inner), b.Crop(inner))
            ),
        ];
        float gain = (float)(
            channels.Sum(each => each.Seen.MeanProduct(each.Wanted))
            / channels.Sum(each => each.Seen.MeanProduct(each.Seen))
        );
        return -10
            * Math.Log10(channels.Average(each => each.Seen.Mean(each.Wanted, (a, b) => Lane.Square((a * gain) - b))));
    }

    private static Picture Read(string folder, string name, string hash)
    {
        string path = Path.Join(folder, name);
        return Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(path))) == hash
            ? PictureFile.Read(path).Picture
            : throw new UnsmearException($"{path} is not the picture that pairs.tsv lists: its SHA-256 differs.");
    }

    private static Row[] ReadRows()
    {
        using var reader = new StreamReader(typeof(Pairs).Assembly.GetManifestResourceStream("pairs.tsv")!);
        return
        [
            .. reader
                .ReadToEnd()
                .Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                .Skip(1)
                .Select(line => line.Split('\t'))
                .Select(cells => new Row(cells[0], cells[1] == "homography", cells[2], cells[3], cells[4], cells[5])),
        ];
    }

    private sealed record Row(string Set, bool Turns, string File, string Hash, string Truth, string TruthHash);
}
