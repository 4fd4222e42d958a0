using Unsmear.Files;

namespace Unsmear.Benchmarks;

/// <summary>Draws the pictures in <c>samples/</c>.</summary>
internal static class Samples
{
    public static void Draw(string folder)
    {
        Picture smeared = Camera.Take(Scene.Plate(), Camera.Straight(34, 12), 34, 0.004, linearLight: true).Blurred;
        new PictureFile(smeared).Write(Path.Join(folder, "plate.png"), overwrite: true);
        new PictureFile(Pixels.SideBySide(smeared, Restorer.Restore(smeared).Picture)).Write(Path.Join(folder, "before-after.jpg"), overwrite: true);
    }
}
