namespace Unsmear.Scenes;

/// <summary>Plates that are smeared beyond recovery, and what a restoration seems to say that they read.</summary>
public static class LostPlates
{
    public const int Digits = 7;

    private const int Dot = 2,
        Pitch = 6 * Dot,
        Left = 90,
        Top = 70;

    // A digit looks crisp if it correlates this well with one of the ten.
    private const double Crisp = 0.7;

    private static readonly float[][] Patterns =
    [
        .. Enumerable.Range(0, 10).Select(digit => Cell(Drawn($"{digit}", 0), 0, 0)),
    ];

    /// <summary>How many of a plate's digits come out crisp and right, and how many crisp and wrong.</summary>
    /// <param name="seed">Draws the plate and its smear.</param>
    /// <param name="asked">The prior and the subject.</param>
    /// <param name="isBlank">Whether the digits are left off, so that any that comes out is wrong.</param>
    /// <param name="isTold">Whether the true smear is stated, or must be estimated.</param>
    public static (int Right, int Wrong) Read(int seed, RestoreOptions asked, bool isBlank = false, bool isTold = true)
    {
        var random = new Random(seed);
        string text = string.Concat(Enumerable.Range(0, Digits).Select(_ => random.Next(10)));
        (int length, int angle) = (random.Next(24, 56), random.Next(-30, 30));
        Shot shot = Camera.Smear(Drawn(isBlank ? "" : text, seed), length, angle, 0.02 + (0.05 * random.NextDouble()));
        Picture result = Restorer
            .Restore(shot.Blurred, isTold ? asked with { Length = length, Angle = angle } : asked)
            .Picture;
        return Crisps(result, isBlank ? new string(' ', Digits) : text);
    }

    /// <summary>
    /// How many crisp digits come out of a picture that is only noise. Nothing is stated of its blur.
    /// </summary>
    public static int InNoise(int seed, RestoreOptions asked)
    {
        var random = new Random(seed);
        Picture grey = Pixels.Of((2 * Left) + (Digits * Pitch), (2 * Top) + (7 * Dot), 1, (_, _, _) => 0.5),
            noise = Camera.Noisy(grey, 0.02 + (0.15 * random.NextDouble()), seed);
        noise = seed % 2 == 0 ? noise : Camera.Smear(noise, random.Next(8, 40), random.Next(180)).Blurred;
        return Crisps(Restorer.Restore(noise, asked).Picture, new string(' ', Digits)).Wrong;
    }

    private static (int Right, int Wrong) Crisps(Picture result, string text)
    {
        int margin = ((2 * Left) + (Digits * Pitch) - result.Width) / 2;
        var seen = text.Select(
                (digit, place) =>
                    Patterns
                        .Index()
                        .Select(each =>
                            (
                                IsRight: each.Index == digit - '0',
                                Likeness: each.Item.Zip(Cell(result, place, margin), (a, b) => a * b).Sum()
                            )
                        )
                        .MaxBy(each => each.Likeness)
            )
            .Where(each => each.Likeness > Crisp)
            .ToList();
        return (seen.Count(each => each.IsRight), seen.Count(each => !each.IsRight));
    }

    private static Picture Drawn(string text, int seed)
    {
        var canvas = new Canvas(Scene.Leaves((2 * Left) + (Digits * Pitch), (2 * Top) + (7 * Dot), seed));
        canvas.Slab(Left - 8, Top - 6, (Digits * Pitch) + 14, (7 * Dot) + 12, 2, 0.85);
        canvas.Text(text, Left, Top, Dot, 0.12);
        return canvas.Picture;
    }

    // A digit's pixels less their mean, with a length of 1.
    private static float[] Cell(Picture picture, int place, int margin)
    {
        float[] values = picture
            .Crop(new Box(Left + (place * Pitch) - 1 - margin, Top - margin, Pitch, (7 * Dot) + 1))
            .Values();
        float mean = values.Average(),
            length = MathF.Sqrt(values.Sum(v => (v - mean) * (v - mean)) + 1e-9f);
        return Array.ConvertAll(values, v => (v - mean) / length);
    }
}
