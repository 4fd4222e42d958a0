using System.ComponentModel;
using System.Diagnostics;
using System.Runtime.Intrinsics;
using Unsmear.Files;
using Unsmear.Imaging;

namespace Unsmear.Eval;

/// <summary>Scores the product, told nothing, on real photos of blurred QR codes, in grey and at up to 1 MP.</summary>
internal static class Codes
{
    public static string Table(string folder)
    {
        var read = ListedPicture
            .Of("codes")
            .Select(each =>
            {
                Plane grey = MaskedImage.Luma(each.Read(folder).Colours);
                var photo = new Picture(
                    grey.Scaled(Math.Min(1, Math.Sqrt(1e6 / grey.Area))).Map(v => Vector512.Round(v * 255) / 255)
                );
                return (Before: Read(photo), After: Read(Restorer.Restore(photo).Picture));
            })
            .ToArray();
        int lost = read.Sum(each => each.Before.Except(each.After).Count());
        return Markdown.Table(
            "Codes read before | After | Lost",
            [$"{read.Sum(each => each.Before.Length)} | {read.Sum(each => each.After.Length)} | {lost}"]
        );
    }

    private static string[] Read(Picture picture)
    {
        DirectoryInfo scratch = Directory.CreateTempSubdirectory();
        try
        {
            string path = Path.Join(scratch.FullName, "code.pgm");
            new PictureFile(picture).Write(path);
            using Process zbar = Process.Start(
                new ProcessStartInfo("zbarimg", ["-q", "--nodbus", path]) { RedirectStandardOutput = true }
            )!;
            return
            [
                .. zbar
                    .StandardOutput.ReadToEnd()
                    .Split('\n')
                    .Where(line => line.StartsWith("QR-Code:", StringComparison.Ordinal))
                    .Distinct(),
            ];
        }
        catch (Win32Exception)
        {
            throw new UnsmearException("Codes are read by ZBar; install its command, zbarimg.");
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
