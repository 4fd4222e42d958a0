using Unsmear.Blurs;
using Unsmear.Scenes;

namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on sharp photos that no model was trained on. The tests' camera blurs them, which
/// shares no code with the product or with the camera that trained it.
/// </summary>
internal static class Kodak
{
    private static readonly (string Name, Func<Picture, Random, Case> Make)[] Kinds =
    [
        ("Sharp", (photo, _) => new Case(new Shot(Camera.Noisy(photo, 0.003), photo))),
        ("Grey, 7 to 60 px, noise of up to 2%", (photo, random) =>
            Straight(Grey(photo), random.Next(7, 61), 0.02 * random.NextDouble(), random)
        ),
        ("Colour, 12 to 30 px", (photo, random) => Straight(photo, random.Next(12, 31), 0.005, random)),
        ("Grey, a bent path that speeds up", (photo, random) =>
            Moved(photo, Camera.Curved(random.Next(15, 31), random.Next(180), 0.15, 0.4), 36)
        ),
        ("Grey, a shaking hand", (photo, random) => Moved(photo, Camera.Shaken(random.Next(14, 27)), 40)),
        ("Grey, three speeds side by side", (photo, random) =>
            Segments(photo, [random.Next(8, 13), random.Next(22, 28), random.Next(15, 19)])
        ),
        ("Grey, a camera that rolls", (photo, random) => Rolled(photo, 0.03 + (0.02 * random.NextDouble()))),
        ("Colour, two drawn cars, within their boxes", (photo, random) =>
            Cars(photo, [Car(20, random), Car(photo.Width / 2, random)])
        ),
    ];

    public static string Table(string folder, int seed)
    {
        Picture[] photos = [.. ListedPicture.Of("kodak").Select(each => each.Read(folder))];
        return Markdown.Table(
            "Blur | Restored, of 12 | Mean dB | Least dB | Lines within 1 px",
            Kinds.Select(
                (kind, row) =>
                    Row(
                        kind.Name,
                        [.. photos.Select((photo, i) => kind.Make(photo, new Random((((seed * 100) + row) * 100) + i)))]
                    )
            )
        );
    }

    private static FormattableString Row(string name, Case[] cases)
    {
        var results = Work.Select(cases.Length, i =>
        {
            using Recycling lasting = Recycling.Suspend();
            (Shot shot, Smear? line, Func<int, int, bool>? counts) = cases[i];
            Restoration result = Restorer.Restore(shot.Blurred);
            return (
                IsRestored: result.Estimate.Verdict == Verdict.Restored,
                Gain: result.Picture.Psnr(shot.Truth, counts) - shot.Blurred.Psnr(shot.Truth, counts),
                IsNear: result.Estimate.Blur is LineBlur found && line?.DistanceTo(found.Smear) < 1
            );
        });
        (int restored, int? near) = (
            results.Count(each => each.IsRestored),
            cases[0].Line is null ? null : results.Count(each => each.IsNear)
        );
        (double mean, double least) = (results.Average(each => each.Gain), results.Min(each => each.Gain));
        return $"{name} | {restored} | {mean:0.0} | {least:0.0} | {near}";
    }

    private static Case Straight(Picture photo, double length, double noise, Random random)
    {
        double angle = 180 * random.NextDouble();
        return new Case(
            Camera.Take(photo, Camera.Straight(length, angle), length, noise, linearLight: photo.Channels > 1),
            Smear.Of(length, angle)
        );
    }

    private static Case Segments(Picture photo, int[] lengths) =>
        Moved(photo, (x, _, t) => (t * lengths[x * lengths.Length / photo.Width], 0), lengths.Max());

    private static Case Rolled(Picture photo, double turn) =>
        Moved(photo, (x, y, t) => (t * turn * (photo.Height - y), t * turn * (x - (photo.Width / 2))), 40);

    private static Case Moved(Picture photo, Camera.Motion motion, double extent) =>
        new(Camera.Take(Grey(photo), motion, extent));

    private static Case Cars(Picture photo, Car[] cars) =>
        new(Street.Take(photo, cars), Counts: (x, y) => Array.Exists(cars, car => car.Covers(x, y)));

    private static Car Car(int left, Random random)
    {
        int width = random.Next(90, 200);
        return new Car(
            new Box(left + 20, random.Next(60, 340), width, width / 2),
            random.Next(8, 25),
            random.Next(-15, 16)
        );
    }

    private static Picture Grey(Picture photo) =>
        Pixels.Of(photo.Width, photo.Height, 1, (x, y, _) => photo.At(x, y, 1));

    /// <param name="Shot">The picture and its truth.</param>
    /// <param name="Line">Its smear, if that is one line.</param>
    /// <param name="Counts">The pixels that are scored; null for all.</param>
    private sealed record Case(Shot Shot, Smear? Line = null, Func<int, int, bool>? Counts = null);
}
