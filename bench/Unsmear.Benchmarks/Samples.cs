using Unsmear.Benchmarks.Commands;
using Unsmear.Files;

namespace Unsmear.Benchmarks;

/// <summary>Draws the pictures in <c>samples/</c>. Each pair is restored with no options.</summary>
internal static class Samples
{
    public static void Draw(string folder)
    {
        Picture plate = Camera.Take(Scene.Plate(), Camera.Straight(34, 12), 34, 0.004, linearLight: true).Blurred;
        new PictureFile(plate).Write(Path.Join(folder, "plate.png"), overwrite: true);
        Pair("before-after", plate);
        Picture crop = CropTrials.Smeared("KX 48273", 42, 11);
        new PictureFile(crop).Write(Path.Join(folder, "plate-crop.png"), overwrite: true);
        Pair("plate-crop-restored", crop);
        Pair("shaken-page", Camera.Take(Scene.Page(600, 400), Camera.Curved(22, 60, 0.2, 0.3), 26).Blurred);
        Pair("defocused-page", Camera.Defocus(Scene.Page(600, 400, seed: 2), 13).Blurred);
        Pair(
            "rolling-camera",
            Camera
                .Take(
                    Scene.Leaves(700, 520, channels: 3),
                    (x, y, t) => (0.025 * t * (900 - y), 0.025 * t * (x - 350)),
                    26
                )
                .Blurred
        );
        Pair(
            "three-speeds",
            Camera
                .Take(
                    PaperScenes.Cars(),
                    (x, _, t) =>
                        (
                            t
                                * (
                                    x < 360 ? 16
                                    : x < 820 ? 21
                                    : 26
                                ),
                            0
                        ),
                    26
                )
                .Blurred
        );
        DrawFused(Path.Join(folder, "fused-plate.jpg"));

        void Pair(string name, Picture blurred)
        {
            Restoration result = Restorer.Restore(blurred);
            Picture pair =
                blurred.Width < 3 * blurred.Height
                    ? Pixels.SideBySide(blurred, result.Picture)
                    : Turned(Pixels.SideBySide(Turned(blurred), Turned(result.Picture)));
            new PictureFile(pair).Write(Path.Join(folder, $"{name}.jpg"), overwrite: true);
            Console.WriteLine($"{name}: {result.Estimate.Blur.Describe()}");
        }
    }

    // A far plate in poor light, from a shaking hand: one frame, that frame restored with its true smear, and all
    // frames fused.
    private static void DrawFused(string path)
    {
        var scene = new Picture([.. Scene.Plate(800, 600).Planes.Select(plane => Numerics.Smoothing.Pooled(plane, 2))]);
        Shot[] shots = Film.Moving(
            scene,
            new Box(40, 40, 320, 220),
            16,
            i => (13 * Math.Sin(2.0 * i), 9 * Math.Cos(3.1 * i)),
            i => (26 + (i % 5), 23 * i),
            noise: 0.05
        );
        FusedStill still = Fuser.Fuse([.. shots.Select(shot => shot.Blurred)]);
        (Picture frame, int index) = (shots[still.Frame - 1].Blurred, still.Frame - 1);
        Picture alone = Restorer
            .Restore(frame, new RestoreOptions { Length = 26 + (index % 5), Angle = 23 * index })
            .Picture;
        new PictureFile(Pixels.SideBySide(frame, alone, still.Picture)).Write(path, overwrite: true);
    }

    private static Picture Turned(Picture picture) =>
        Pixels.Of(picture.Height, picture.Width, picture.Channels, (x, y, channel) => picture.At(y, x, channel));
}
