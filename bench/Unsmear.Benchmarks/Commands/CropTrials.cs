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

    /// <summary>
    /// A crop as a traffic camera gives it: dim, soft, smeared past a character's width, cut from a JPEG and enlarged.
    /// </summary>
    public static Picture Smeared(string text, double length, double angle)
    {
        const double Shrink = 0.625;
        (int width, int height) = ((int)(Width * Shrink), (int)(Height * Shrink));
        Picture scene = StampedPlate
                .Draw(text, width + 70, height + 70, (float)(7 * Shrink))
                .Select(value => 0.4 * value),
            soft = Camera.Defocus(scene, 4.5, noise: 0).Blurred,
            taken =
                Camera
                    .Take(
                        soft,
                        Camera.Curved(length * Shrink, angle, 0.015, 0.05),
                        length * Shrink,
                        0.008,
                        linearLight: true
                    )
                    .Blurred;
        using var file = new MemoryStream();
        new PictureFile(
            taken.Crop(new Box((taken.Width - width) / 2, (taken.Height - height) / 2, width, height))
        ).Write(file, PictureFormat.Jpeg);
        file.Position = 0;
        return new Picture([
            .. PictureFile.Read(file).Picture.Planes.Select(plane => Numerics.Smoothing.Scaled(plane, 1 / Shrink)),
        ]);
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
