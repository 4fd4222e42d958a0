using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Estimation.Lettering;
using Unsmear.Imaging;
using Unsmear.Solvers.Lettering;
using Unsmear.Training.Samples;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Lettering;

/// <summary>
/// What the text prior, the lag estimator and the text detector are shown, and what they should answer.
/// </summary>
internal static class TextExamples
{
    /// <summary>The unseen pixels beside a picture that is not periodic.</summary>
    public const int Margin = 16;

    public static TextSetup ForPrior(bool isPeriodic, Random random)
    {
        Sign sign = isPeriodic
            ? random.Pick(
                (2, Sign.Plate),
                (4, Sign.Page),
                (1, Sign.Label),
                (3, Sign.Matrix),
                (0.5, Sign.Bars),
                (0.7, Sign.None)
            )
            : AnySign(plates: 22, scenes: 0.7, random);
        double length = random.Pick(
            (sign == Sign.Matrix ? 3 : 0.6, 0),
            (sign == Sign.Matrix ? 5 : 1.5, random.Between(1, 10)),
            (sign == Sign.Plate ? 11 : 6, random.Between(sign == Sign.Plate ? 11 : 8, 27)),
            (isPeriodic ? 3 : 1, random.Between(26, isPeriodic ? 52 : 36))
        );
        double unit = sign is Sign.Page or Sign.Label ? random.Scale(1.9, 3.8) : random.Scale(2.5, 4.3);
        return isPeriodic ? new(sign, 108, 72, unit, length) { IsPeriodic = true } : new(sign, 96, 48, unit, length);
    }

    /// <summary>Its targets are the truth and each pixel's weight.</summary>
    public static Sample ForPrior(TextShot shot, Random random)
    {
        var problem = new TextProblem(
            shot.Stored,
            Told(shot, random),
            shot.IsLinear ^ random.Chance(0.1),
            shot.Setup.IsPeriodic ? 0 : Margin
        );

        Plane truth = problem.Like(shot.Sharp);

        // A bright car must not outweigh its dim plate.
        Plane plate = shot.Text.Map(share => share + Of(0.002f));
        float mean = (float)(truth.MeanProduct(plate) / plate.Mean());
        double variance = truth.Map(v => Square(v - Of(mean))).MeanProduct(plate) / plate.Mean();
        float around = (float)(0.15 * Math.Min(1, variance / Math.Pow(truth.Deviation(), 2)));
        Plane weights = shot.Text.Map(share => Max(share, around + 0.002f));
        return new Sample(Inputs(problem), [truth, weights]);
    }

    /// <summary>The start, the data, what was seen, what is burnt out, the PSF, and a row of facts.</summary>
    public static Plane[] Inputs(TextProblem problem)
    {
        Plane facts = problem.Data.Blank();
        problem.Facts.CopyTo(facts.Row(0));
        return [problem.Start(), problem.Data, problem.Seen, problem.Burnt, problem.Psf, facts];
    }

    public static TextSetup ForEstimator(Random random) =>
        new(
            AnySign(plates: 10, scenes: 5, random),
            random.Pick((3, 112), (1, 128), (1, 80)),
            random.Pick((4, 56), (1, 40), (2, 96)),
            random.Scale(1.7, 5.5),
            random.Pick((1.2, 0), (8, random.Between(1, Lags.Longest)), (1, random.Between(Lags.Longest, 55)))
        );

    /// <summary>A window's features, and a row with its smear and defocus.</summary>
    public static Sample ForEstimator(TextShot shot, Random random)
    {
        (Plane window, Smear smear) = (Part(new ChannelMix(shot.Stored).Of(shot.Stored), random), shot.Smear);
        if (random.Chance(0.5))
        {
            (window, smear) = (
                window.MirroredWindow(-window.Width, 0, window.Width, window.Height),
                new(-smear.X, smear.Y)
            );
        }

        if (random.Chance(shot.Setup.Sign == Sign.Plate ? 0.05 : 0.3))
        {
            (window, smear) = (window.Transposed(), new(smear.Y, smear.X));
        }

        var truth = new Plane(3, 1);
        (truth[0, 0], truth[1, 0], truth[2, 0]) = ((float)smear.X, (float)smear.Y, (float)shot.Defocus);
        return new Sample(LagFeatures.Of(window), [truth]);
    }

    public static TextSetup ForDetector(Random random)
    {
        double unit = random.Pick(
            (2, random.Scale(2.4, 4.4)),
            (6, random.Scale(1.3, 7)),
            (1.6, random.Scale(0.3, 1.3)),
            (0.6, random.Scale(7, 16))
        );
        return new(
            random.Chance(0.12) ? Sign.Matrix : AnySign(plates: 10, scenes: 16, random),
            136,
            88,
            unit,
            random.Pick((2, 0), (2, random.Between(0, 3 * unit)), (5, Math.Min(55, random.Between(2, 12) * unit)))
        );
    }

    /// <summary>
    /// The views of a part; and for each cell whether it is text, the unit's logarithm, and a weight.
    /// </summary>
    public static Sample ForDetector(TextShot shot, int width, int height, Random random)
    {
        // Users and plate finders cut close round a sign, which lies near the middle.
        Box part = random.Chance(0.5)
            ? Placed(shot.Text, width, height, random)
            : new Box((shot.Text.Width - width) / 2, (shot.Text.Height - height) / 2, width, height);
        Plane[] stored = Array.ConvertAll(shot.Stored, colour => colour.Crop(part));
        Plane text = shot.Text.Crop(part).Pooled(TextDetector.Cell);

        // Text of another size is left to another level of the pyramid; near the limits, either answer will do.
        double unit = shot.Setup.Unit,
            beyond = Math.Max(TextDetector.LeastUnit / unit, unit / TextDetector.GreatestUnit);
        return new Sample(
            TextDetector.Views(new ChannelMix(stored).Of(stored)),
            [
                text.Map(share => beyond > 1.15 ? Lanes.Zero : share),
                text.Blank().Fill((float)Math.Log(unit)),
                text.Map(share => beyond > 1 ? Lanes.One - (share * 0.8f) : Lanes.One),
            ]
        );
    }

    private static Sign AnySign(double plates, double scenes, Random random) =>
        random.Pick(
            (plates, Sign.Plate),
            (1.2, Sign.Page),
            (1.8, Sign.Label),
            (2.5, Sign.Matrix),
            (0.6, Sign.Bars),
            (0.5, Sign.BlankPlate),
            (scenes, Sign.None)
        );

    // The blur is told a little wrongly, as it will be. Now and then it is quite wrong, so that the prior learns to
    // stay soft then, and to say so.
    private static LineBlur Told(TextShot shot, Random random)
    {
        double doubt = random.Scale(0.3, 2);
        Smear smear =
            (shot.Smear * (1 + (0.025 * doubt * random.Normal())))
            + (new Smear(random.Normal(), random.Normal()) * (0.35 * doubt));
        smear = random.Pick(
            (160, smear),
            (4, smear * random.Scale(0.45, 1.6)),
            (3, smear + (new Smear(random.Normal(), random.Normal()) * 3)),
            (2, Smear.Of(random.Between(3, 27), random.Between(0, 180))),
            (1, default)
        );
        double defocus = (shot.Defocus * (1 + (0.1 * doubt * random.Normal()))) + (0.4 * random.Normal());
        return new LineBlur(smear.Length < Lags.Shortest - 0.5 ? 0 : smear.Length, smear.Angle, Math.Max(0, defocus));
    }

    private static Plane Part(Plane plane, Random random) =>
        plane.Crop(
            Placed(
                plane,
                (int)(plane.Width * random.Between(0.75, 1)),
                (int)(plane.Height * random.Between(0.75, 1)),
                random
            )
        );

    private static Box Placed(Plane plane, int width, int height, Random random) =>
        new(random.Next(plane.Width - width + 1), random.Next(plane.Height - height + 1), width, height);
}
