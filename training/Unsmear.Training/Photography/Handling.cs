using Unsmear.Preparation;
using Unsmear.Scenes;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>What recorders, players and people do to a picture after the camera. The truth gets the same.</summary>
internal static class Handling
{
    /// <summary>The photograph with one such thing done to it, or with all that a recorder and a player do.</summary>
    public static Photograph Any(Photograph photograph, Random random)
    {
        Func<Photograph, Random, Photograph>[] steps = random.Pick<Func<Photograph, Random, Photograph>[]>(
            (1, [Barred]),
            (0.7, [Rounded]),
            (1.2, [Captioned]),
            (1.2, [Interlaced]),
            (1, [Sampled]),
            (1.5, [Cropped, Enlarged]),
            (2.5, [Cropped]),
            (0.5, [Darkened]),
            (1.5, [Patterned]),
            (0.8, [Painted]),
            (0.6, [Interlaced, Captioned, Barred, Enlarged])
        );
        return steps.Aggregate(photograph with { IsHandled = true }, (sofar, step) => step(sofar, random));
    }

    private static Photograph Patterned(Photograph photograph, Random random) =>
        Both(photograph, Overlays.Pattern(photograph.Taken.Width, photograph.Taken.Height, random));

    private static Photograph Painted(Photograph photograph, Random random) =>
        Both(photograph, Overlays.Palette(random));

    private static Photograph Both(Photograph photograph, Func<Picture, Picture> change) =>
        photograph with
        {
            Taken = Quantised(change(photograph.Taken)),
            Truth = change(photograph.Truth),
        };

    private static Picture Quantised(Picture picture) =>
        Each(picture, plane => plane.Map(v => Vector512.Round(Clamp(v, 0, 1) * 255) / 255));

    private static Picture Each(Picture picture, Func<Plane, Plane> change) => new([.. picture.Planes.Select(change)]);

    private static Photograph Covered(Photograph photograph, float level, Func<Lanes, Lanes, Lanes> isCovered)
    {
        Plane cover = photograph.Taken.Planes[0].Blank().Draw(isCovered);
        return Both(photograph, picture =>
            Each(picture, plane => cover.Map(plane, (covered, v) => Choose(covered, Of(level), v)))
        );
    }

    private static Photograph Barred(Photograph photograph, Random random)
    {
        (int width, int height) = (photograph.Taken.Width, photograph.Taken.Height);
        (int across, int down) = (random.Chance(0.5) ? random.Next(width / 7) : 0, random.Next(height / 7));
        return Covered(photograph, random.Pick((3, 0), (1, 1), (1, random.NextSingle())), (x, y) =>
            Below(x, across) | Above(x, width - 1 - across) | Below(y, down) | Above(y, height - 1 - down)
        );
    }

    private static Photograph Rounded(Photograph photograph, Random random)
    {
        (float across, float down) = (photograph.Taken.Width / 2f, photograph.Taken.Height / 2f);
        float radius = down * (float)random.Between(0.9, 1.15);
        return Covered(photograph, 0, (x, y) => Above(Square(x - Of(across)) + Square(y - Of(down)), radius * radius));
    }

    private static Photograph Captioned(Photograph photograph, Random random)
    {
        (int dot, bool hasPlate) = (random.Next(1, 4), random.Chance(0.4));
        string text = Canvas.RandomText(random, Math.Clamp(photograph.Taken.Width / (12 * dot), 4, 20));
        (int left, int top) = (random.Next(6, 30), random.Chance(0.5) ? 8 : photograph.Taken.Height - 8 - (7 * dot));
        return Both(photograph, picture =>
        {
            var canvas = new Canvas(picture.Clone());
            if (hasPlate)
            {
                canvas.Slab(left - 4, top - 4, (6 * dot * text.Length) + 8, (7 * dot) + 8, 0, 0);
            }

            canvas.Text(text, left + 1, top + 1, dot, 0);
            canvas.Text(text, left, top, dot, 1);
            return canvas.Picture;
        });
    }

    // The second field is exposed as soon as the first one ends, or later.
    private static Photograph Interlaced(Photograph photograph, Random random)
    {
        Blurs.Smear step =
            photograph.Line * random.Between(1, 1.6) ?? Blurs.Smear.Of(random.Between(3, 16), random.Between(0, 180));
        Picture taken = Each(photograph.Taken, plane =>
            PlaneLayout.Woven(
                plane.Field(0),
                plane.Shifted(Math.Round(step.X), Math.Round(step.Y)).Field(1),
                0,
                plane.Height
            )
        );
        return photograph with { Taken = taken };
    }

    private static Photograph Sampled(Photograph photograph, Random random)
    {
        (int phase, double[] gains) = (random.Next(4), [random.Between(0.45, 0.9), 1, random.Between(0.45, 0.9)]);
        return Both(photograph, picture => Pixels.Of(picture.Width, picture.Height, 1, (x, y, _) =>
            {
                int colour = ((x + phase) % 2) + ((y + (phase / 2)) % 2);
                return picture.At(x, y, colour % picture.Channels) * gains[colour];
            }));
    }

    private static Photograph Cropped(Photograph photograph, Random random)
    {
        int least = (int)(3 * (photograph.Line?.Length ?? 0)),
            width = Math.Max(least, random.Next(90, 260)),
            height = Math.Max(least / 2, random.Next(48, width));
        Box box = Estimation.Spectra.TexturedBoxes.Find(photograph.Truth.Planes[0], width, 1)[0];
        box = new Box(
            box.X,
            box.Y + Math.Max(0, (box.Height - height) / 2),
            Math.Min(box.Width, width),
            Math.Min(box.Height, height)
        );
        return Both(photograph, picture => picture.Crop(box));
    }

    private static Photograph Enlarged(Photograph photograph, Random random)
    {
        (double factor, Func<double, double> filter) = (
            random.Scale(1.4, photograph.Taken.Width > 300 ? 2 : 5),
            random.GetItems([.. Interpolation.Filters], 1)[0]
        );
        return Both(photograph, picture => Each(picture, plane => Taller(Taller(plane.Transposed()).Transposed()))) with
        {
            Line = photograph.Line * factor,
        };

        Plane Taller(Plane plane) =>
            new Interpolation(filter, new Stretch(factor, 0), plane.Height, (int)(plane.Height * factor)).Enlarged(
                plane
            );
    }

    private static Photograph Darkened(Photograph photograph, Random random)
    {
        (float black, float white) = random.Chance(0.5)
            ? (16 / 255f, 235 / 255f)
            : (0, (float)random.Between(0.5, 0.9));
        return Both(photograph, picture =>
            Each(picture, plane => plane.Map(v => MulAdd(v, Of(white - black), Of(black))))
        );
    }
}
