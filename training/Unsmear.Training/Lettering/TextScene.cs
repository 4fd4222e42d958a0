using SkiaSharp;
using Unsmear.Imaging;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Lettering;

/// <summary>What a <see cref="TextScene"/> shows.</summary>
internal enum Sign
{
    None,
    BlankPlate,
    Plate,
    Page,
    Label,
    Matrix,
    Bars,
}

/// <summary>A sign in front of something, seen from any side.</summary>
/// <param name="Light">Its linear light, in three colours.</param>
/// <param name="Text">1 where there is text or a code.</param>
internal sealed record TextScene(Plane[] Light, Plane Text)
{
    /// <param name="sign">What it shows.</param>
    /// <param name="size">The size in pixels.</param>
    /// <param name="unit">The pixels in a unit.</param>
    /// <param name="photos">What may lie behind.</param>
    /// <param name="fonts">The fonts.</param>
    /// <param name="random">The draws.</param>
    public static TextScene Draw(Sign sign, Box size, double unit, PhotoFolder photos, FontFolder fonts, Random random)
    {
        if (sign == Sign.None)
        {
            return new TextScene(Scenery(size, photos, random), new Plane(size.Width, size.Height));
        }

        using var recorder = new SKPictureRecorder();
        using var pen = new Pen(recorder.BeginRecording(new SKRect(-500, -500, 500, 500)), random);
        SKRect text = Drawn(sign, pen, fonts, (float)(size.Width / unit), random);
        using SKPicture picture = recorder.EndRecording();
        SKMatrix view = View(sign, text, size, (float)unit, random);
        Plane[] front = Painted(size, view, 4, canvas => canvas.DrawPicture(picture));
        Plane where = Painted(size, view, 1, canvas => canvas.DrawRect(text, pen.With(SKColors.White)))[0];

        // A dirty plate, or one in a recess, is much darker than the car.
        float dim = sign is Sign.Plate or Sign.BlankPlate && random.Chance(0.3) ? (float)random.Scale(0.1, 0.6) : 1;

        // Shade, dirt, and sometimes the edge of a shadow.
        (float shade, float dirt, float shadow) = (
            (float)random.Scale(0.02, 0.25),
            (float)random.Scale(0.005, 0.08),
            random.Chance(0.12) ? (float)random.Between(0.3, 0.75) : 0
        );
        Plane lit = random
            .Clouds(size.Width, size.Height, 30 * unit, 12 * unit)
            .Map(random.Clouds(size.Width, size.Height, 2 * unit, 2 * unit), (broad, fine) =>
                LaneMath.Exp((broad * shade) + (fine * dirt)) * (Lanes.One - (Clamp(broad * 12, 0, 1) * shadow))
            );
        Plane[] light = Shutter.Over(
            Array.ConvertAll(front[..3], colour => colour.Set(colour, lit, (v, by) => v * by * dim)),
            front[3],
            Behind(size, unit, photos, random)
        );
        for (int glint = random.Chance(0.15) ? random.Next(1, 4) : 0; glint > 0; glint--)
        {
            AddGlint(
                light,
                view.MapPoint(
                    text.Width * (random.NextSingle() - 0.5f),
                    text.Height * (float)random.Pick((1, -0.42), (1, 0.42), (1, random.Between(-0.8, 0.8)))
                ),
                unit,
                random
            );
        }

        return new TextScene(light, sign == Sign.BlankPlate ? where.Blank() : where);
    }

    // A bolt or a piece of chrome that catches the light.
    private static void AddGlint(Plane[] light, SKPoint at, double unit, Random random)
    {
        (float radius, float level) = ((float)(unit * random.Between(0.25, 0.7)), (float)random.Scale(0.7, 8));
        Plane spot = light[0]
            .Blank()
            .Draw((x, y) => Clamp(Of(radius + 0.5f) - Sqrt(Square(x - Of(at.X)) + Square(y - Of(at.Y))), 0, 1) * level);
        Array.ForEach(light, colour => colour.Set(colour, spot, (v, more) => v + more));
    }

    private static SKRect Drawn(Sign sign, Pen pen, FontFolder fonts, float across, Random random)
    {
        if (sign is Sign.Page or Sign.Label)
        {
            (float width, float height) =
                sign == Sign.Page
                    ? (Math.Min(1.5f * across, 220), Math.Min(1.3f * across, 180))
                    : ((float)random.Between(28, 80), (float)random.Scale(16, 50));
            var sheet = SKRect.Create(-width / 2, -height / 2, width, height);
            float border = (float)random.Scale(0.5, 25);
            pen.Canvas.DrawRect(SKRect.Inflate(sheet, border, border), pen.With(pen.Paper));
            Print.Draw(pen, fonts, sheet, random);
            return sheet;
        }

        return sign switch
        {
            Sign.Matrix => Codes.Matrix(pen, random),
            Sign.Bars => Codes.Bars(pen, fonts, random),
            _ => Plates.Draw(pen, fonts, sign == Sign.BlankPlate, random),
        };
    }

    private static SKMatrix View(Sign sign, SKRect text, Box size, float unit, Random random)
    {
        double upright = sign switch
        {
            Sign.Matrix or Sign.Bars => 0.45,
            Sign.Page or Sign.Label => 0.85,
            _ => 0.97,
        };
        (float offCentre, float slant) = (
            random.Chance(0.6) && sign != Sign.Matrix ? 0.04f : 0.25f,
            random.Chance(0.25) ? 0 : 1
        );
        float turn = random.Chance(upright) ? Normal(7) * slant : (float)random.Between(0, 360);
        var perspective = new SKMatrix(
            1,
            Normal(0.09) * slant,
            0,
            0,
            1,
            0,
            Normal(0.0015) * slant,
            Normal(0.0015) * slant,
            1
        );
        return SKMatrix
            .CreateScaleTranslation(unit, unit, size.Width / 2f, size.Height / 2f)
            .PreConcat(SKMatrix.CreateRotationDegrees(turn))
            .PreConcat(perspective)
            .PreConcat(
                SKMatrix.CreateScale(
                    (float)
                        random.Between(
                            random.Chance(0.6) ? 0.85
                                : sign == Sign.Plate ? 0.7
                                : 0.55,
                            1.1
                        ),
                    1
                )
            )
            .PreConcat(
                SKMatrix.CreateTranslation(
                    Normal(offCentre) * Math.Min(text.Width, 60),
                    Normal(offCentre) * Math.Min(text.Height, 40)
                )
            );

        float Normal(double deviation) => (float)(Math.Clamp(random.Normal(), -2.2, 2.2) * deviation);
    }

    /// <summary>The first channels of a drawing, multiplied by its cover, which is the fourth.</summary>
    public static Plane[] Painted(Box size, SKMatrix view, int channels, Action<SKCanvas> draw)
    {
        using var bitmap = new SKBitmap(size.Width, size.Height, SKColorType.Rgba8888, SKAlphaType.Premul);
        using var canvas = new SKCanvas(bitmap);
        canvas.Clear();
        canvas.SetMatrix(view);
        draw(canvas);
        Plane[] planes = [.. Enumerable.Range(0, channels).Select(_ => new Plane(size.Width, size.Height))];
        ReadOnlySpan<byte> bytes = bitmap.GetPixelSpan();
        for (int row = 0; row < channels * size.Height; row++)
        {
            (int y, int channel) = Math.DivRem(row, channels);
            Span<float> to = planes[channel].Row(y);
            for (int x = 0; x < to.Length; x++)
            {
                to[x] = bytes[(y * bitmap.RowBytes) + (4 * x) + channel] * (1 / 255f);
            }
        }

        return planes;
    }

    // A piece of a photo, or a car's body with its bands of light and dark.
    private static Plane[] Behind(Box size, double unit, PhotoFolder photos, Random random)
    {
        float gain = (float)random.Scale(0.08, 1.6);
        if (random.Chance(0.6))
        {
            return Array.ConvertAll(Photo(size, random.Between(0.7, 1), 2, photos, random), colour =>
                colour.Set(colour, v => v * gain)
            );
        }

        float edge = (float)random.Scale(0.3, 8);
        Plane bands = random
            .Clouds(size.Width, size.Height, unit * random.Scale(15, 100), unit * random.Scale(1, 8))
            .Map(v => LaneMath.Exp(Clamp(v * edge, -1.2f, 1)) * (0.3f * gain));
        return
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ => (float)random.Between(0.7, 1.1))
                .Select(tint => bands.Map(v => v * tint)),
        ];
    }

    // Fences and bricks are what is most easily taken for text.
    private static Plane[] Scenery(Box size, PhotoFolder photos, Random random) =>
        random.Chance(0.1)
            ?
            [
                .. Enumerable.Repeat(
                    DrawnScenes.Pattern(size.Width, size.Height, random)[0].Map(v => Srgb.ToLight(Clamp(v, 0, 1))),
                    3
                ),
            ]
            : Photo(size, random.Scale(0.12, 1), size.Width > 200 ? 2 : 1, photos, random);

    private static Plane[] Photo(Box size, double scale, int enlarged, PhotoFolder photos, Random random) =>
        Array.ConvertAll(
            photos.Piece(
                random.Next(photos.Count),
                (size.Width / enlarged) + 1,
                (size.Height / enlarged) + 1,
                scale,
                random
            ),
            colour => colour.Map(Srgb.ToLight).Scaled(enlarged, size.Width, size.Height)
        );
}
