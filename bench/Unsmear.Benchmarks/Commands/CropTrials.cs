using Unsmear.Files;
using Unsmear.Training.Lettering;

namespace Unsmear.Benchmarks.Commands;

/// <summary>What a cut-out plate costs on one core, as text and as a scene.</summary>
internal static class CropTrials
{
    private const int Width = 224,
        Height = 112,
        Count = 40,
        Runs = 3;

    /// <summary>A crop as a traffic camera gives it: dim, soft, smeared past a character's width, and a JPEG.</summary>
    public static Picture Smeared(string text, double length, double angle)
    {
        Picture scene = StampedPlate.Draw(text, Width + 100, Height + 100, 7).Select(value => 0.5 * value);
        Picture soft = Camera.Defocus(scene, 7, noise: 0).Blurred,
            taken = Camera.Take(soft, Camera.Curved(length, angle, 0.01, 0), length, 0.008, linearLight: true).Blurred;
        using var file = new MemoryStream();
        new PictureFile(
            taken.Crop(new Box((taken.Width - Width) / 2, (taken.Height - Height) / 2, Width, Height))
        ).Write(file, PictureFormat.Jpeg);
        file.Position = 0;
        return PictureFile.Read(file).Picture;
    }

    public static void Run(Trial trial)
    {
        var random = new Random(1);
        Directory.CreateDirectory(Path.Join(trial.Folder, "crops"));
        for (int i = 0; i < Count; i++)
        {
            string text = $"{random.GetString("ABEHKNRX", 2)} {random.GetString("0123456789", 5)}";
            trial.Save($"crops/{i}.png", Smeared(text, random.Next(20, 46), random.Next(180)));
        }

        foreach (string options in (string[])["", "--subject scene"])
        {
            Cost one = Best($"crops/0.png -o one.png {options}"),
                all = Best($"crops -o out {options}");
            Console.WriteLine(
                $"{Width}x{Height} on one core, '{options}': one crop {one}; "
                    + $"each of {Count} in a folder {all with { Seconds = all.Seconds / Count }}"
            );
        }

        Cost Best(string arguments) =>
            Enumerable
                .Range(0, Runs)
                .Select(_ =>
                {
                    trial.Time("rm -rf out one.png");
                    return trial.Time($"taskset -c 0 $unsmear restore {arguments}");
                })
                .MinBy(cost => cost.Seconds);
    }
}
