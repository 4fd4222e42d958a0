using Unsmear.Training.Lettering;

namespace Unsmear.Tests.Lettering;

/// <summary>Smeared plates, and how like the truth a result's strokes are.</summary>
internal static class Plates
{
    public const string Text = "KX 48273";

    /// <summary>
    /// A crop that the plate fills. Its characters are 8 units tall, and the smear's length is in units.
    /// </summary>
    public static Shot Crop(
        double unit,
        double length,
        double angle,
        double noise = 0.008,
        double gain = 1,
        string text = Text
    )
    {
        int rim = (int)(0.6 * length * unit) + 3;
        Picture scene = StampedPlate
            .Draw(text, (int)(32 * unit) + (2 * rim), (int)(16 * unit) + (2 * rim), (float)unit)
            .Select(value => gain * value);
        return Camera.Take(scene, Camera.Straight(length * unit, angle), length * unit, noise, linearLight: true);
    }

    /// <summary>The correlation of the red channels' detail, which does not count a smooth picture as near.</summary>
    public static double Likeness(Picture result, Picture truth, double unit)
    {
        (Plane a, Plane b) = (Detail(result.Planes[0]), Detail(truth.Planes[0]));
        return a.MeanProduct(b) / Math.Sqrt(a.MeanProduct(a) * b.MeanProduct(b));

        Plane Detail(Plane plane) =>
            plane.Gaussian(0.2 * unit).Map(plane.Gaussian(unit), (fine, coarse) => fine - coarse);
    }

    /// <summary>The first of some very noisy plates for which two smears are nearly as likely.</summary>
    public static Picture Doubtful =>
        field ??= Enumerable
            .Range(0, 60)
            .Select(i => Crop(3.5, 4 + (i % 4), 37 * i, 0.05 + (0.002 * i)).Blurred)
            .First(picture => Restorer.Estimate(picture, new RestoreOptions { Subject = Subject.Text }).HasRival);
}
