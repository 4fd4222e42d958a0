using NetVips;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>
/// Everything between the lens and the file, with settings drawn once so that the truth can share them.
/// </summary>
internal sealed class CameraPipeline
{
    private readonly double softness,
        sharpening,
        sharpeningRadius,
        contrast,
        denoising,
        shotNoise,
        readNoise;

    // Few cameras keep to the sRGB curve, and video often ends below white.
    private readonly float power = 1,
        white = 1;

    // Above the knee, highlights roll off towards white. They are clipped if it is 1.
    private readonly float knee = 1;

    private readonly int[] qualities;
    private readonly bool mosaic,
        curved;

    /// <param name="random">The draws.</param>
    /// <param name="isPlain">Whether it is an instrument or a program, which adds white noise and nothing else.</param>
    /// <param name="isNight">Whether the sensor is short of light.</param>
    public CameraPipeline(Random random, bool isPlain, bool isNight)
    {
        if (isPlain)
        {
            (Scale, readNoise, qualities) = (
                1,
                random.Chance(0.2) ? 0 : random.Scale(0.002, 0.028),
                random.Chance(0.1) ? [random.Next(60, 98)] : []
            );
            return;
        }

        IsLinear = true;
        softness = random.Chance(0.3) ? 0 : random.Scale(0.35, 1.3);
        shotNoise = isNight ? random.Scale(1e-5, 6e-4) : random.Scale(5e-6, 5e-4);
        readNoise = random.Scale(1e-4, 1.5e-3);
        (mosaic, curved) = (random.Chance(0.4), random.Chance(0.88));
        denoising = random.Chance(0.45) ? random.Between(1, 3) : 0;
        (sharpening, sharpeningRadius) = (random.Chance(0.5) ? random.Between(0.2, 1.2) : 0, random.Between(0.7, 1.8));
        contrast = curved && random.Chance(0.65) ? random.Between(0.1, 0.8) : 0;
        Scale = random.Chance(0.25) ? random.Between(0.7, 0.95) : 1;
        qualities =
        [
            .. Enumerable.Range(0, random.Pick((3, 0), (6, 1), (1.5, 2))).Select(_ => 99 - (int)random.Scale(2, 45)),
        ];
    }

    // A traffic camera, a phone or an instrument, with neither lens nor resizing: its caller sees to those.
    private CameraPipeline(Random random, bool isPlain)
    {
        (IsLinear, curved, Scale) = (!isPlain, !isPlain, 1);
        (shotNoise, readNoise) = isPlain
            ? (0, random.Scale(0.002, 0.04))
            : (random.Scale(5e-7, 4e-4), random.Scale(3e-5, 1e-3));
        qualities =
        [
            .. Enumerable
                .Range(0, random.Pick((isPlain ? 20 : 2, 0), (6, 1), (1.5, 2)))
                .Select(_ => 99 - (int)random.Scale(2, 50)),
        ];
        if (isPlain)
        {
            return;
        }

        mosaic = random.Chance(0.3);
        denoising = random.Chance(0.4) ? random.Between(1, 3) : 0;
        (sharpening, sharpeningRadius) = (random.Chance(0.5) ? random.Between(0.2, 1.2) : 0, random.Between(0.7, 2.2));
        contrast = random.Chance(0.5) ? random.Between(0.1, 0.7) : 0;
        power = random.Chance(0.5) ? (float)random.Scale(0.9, 1.6) : 1;
        white = random.Chance(0.4) ? (float)random.Between(0.85, 0.97) : 1;
        knee = random.Chance(0.35) ? (float)random.Between(0.35, 0.8) : 1;
        Quantiser = random.Chance(0.2) ? random.Between(14, 30) : 0;
    }

    private CameraPipeline(Random random)
    {
        (IsLinear, curved, Scale) = (true, true, 1);
        (shotNoise, readNoise) = (random.Scale(1e-5, 8e-4), random.Scale(1e-4, 8e-4));
        qualities = random.Chance(0.2) ? [] : [99 - (int)random.Scale(2, 30)];
    }

    /// <summary>H.264's QP, or 0 for a still.</summary>
    public double Quantiser { get; init; }

    /// <summary>Whether the blur happens in linear light.</summary>
    public bool IsLinear { get; }

    /// <summary>The size of the file's picture over the sensor's.</summary>
    public double Scale { get; }

    /// <summary>A sharp camera that adds nothing of its own but noise, the sRGB curve and JPEG.</summary>
    public static CameraPipeline Neutral(Random random) => new(random);

    /// <summary>A camera of the kinds that photograph plates and labels.</summary>
    public static CameraPipeline ForText(Random random) => new(random, isPlain: random.Chance(0.15));

    /// <summary>The file that a camera would write.</summary>
    public Plane[] Developed(Plane[] light, Random random)
    {
        Plane[] sensed = Array.ConvertAll(Focused(light), colour =>
            colour.Map(random.Noise(colour.Width, colour.Height), (v, noise) =>
                Min(
                    MulAdd(Sqrt(MulAdd(Max(v, 0), Of((float)shotNoise), Of((float)(readNoise * readNoise)))), noise, v),
                    knee < 1 ? 4 : 1
                )
            )
        );
        Plane[] stored = Toned(mosaic && sensed.Length == 3 ? Demosaiced(sensed) : sensed);
        stored = Finished(denoising > 0 ? Array.ConvertAll(stored, Denoised) : stored);
        stored = Quantiser > 0 ? H264.Coded(stored, Quantiser, random.Pick((1, 4), (2, 8))) : stored;
        foreach ((int index, int quality) in qualities.Index())
        {
            // A second program seldom keeps the first one's grid of blocks.
            stored = Compressed(stored, quality, index * 3);
        }

        return Array.ConvertAll(stored, colour => colour.Map(v => Vector512.Round(v * 255) / 255));
    }

    /// <summary>The same without noise or loss.</summary>
    public Plane[] Ideal(Plane[] light) => Finished(Toned(Focused(light)));

    /// <summary>The tone curve alone.</summary>
    public Plane[] Toned(Plane[] light) => Array.ConvertAll(light, colour => colour.Map(value =>
            {
                value =
                    knee == 1
                        ? value
                        : Min(value, knee)
                            + ((Lanes.One - LaneMath.Exp(Clamp((Of(knee) - value) / (1 - knee), -30, 0))) * (1 - knee));
                Lanes v = curved ? Srgb.ToStored(Clamp(value, 0, 1)) : Clamp(value, 0, 1);
                v = power == 1 ? v : LaneMath.Pow(Max(v, 1e-6f), power);
                return MulAdd((v * v * (Of(3) - (v * 2))) - v, Of((float)contrast), v) * white;
            }));

    // Green is interpolated between its own pixels, and red and blue as differences from it.
    private static Plane[] Demosaiced(Plane[] colours)
    {
        Plane green = Filled(colours[1], (x, y) => Abs(Odd(x) - Odd(y)), 0.5f);
        Plane red = Filled(colours[0].Map(green, (a, b) => a - b), (x, y) => Odd(x) * Odd(y), 1);
        Plane blue = Filled(
            colours[2].Map(green, (a, b) => a - b),
            (x, y) => Odd(x + Lanes.One) * Odd(y + Lanes.One),
            1
        );
        return [red.Map(green, (a, b) => a + b), green, blue.Map(green, (a, b) => a + b)];

        static Lanes Odd(Lanes position) => position - (Vector512.Floor(position * 0.5f) * 2);

        static Plane Filled(Plane colour, Func<Lanes, Lanes, Lanes> site, float share)
        {
            Plane sites = colour.Blank().Draw(site),
                around = colour.Map(sites, (v, own) => v * own).Separable([0.5f, 1, 0.5f]);
            return sites.Map(colour, around, (own, v, mean) => Choose(Above(own, 0.5f), v, mean * share));
        }
    }

    private static Plane[] Compressed(Plane[] colours, int quality, int shift)
    {
        (int width, int height) = (colours[0].Width + shift, colours[0].Height + shift);
        var bytes = new byte[width * height * colours.Length];
        new Picture(Array.ConvertAll(colours, colour => colour.Window(-shift, -shift, width, height))).CopyToBytes(
            bytes
        );
        using Image image = Image.NewFromMemoryCopy<byte>(bytes, width, height, colours.Length, Enums.BandFormat.Uchar);
        using var file = new MemoryStream(image.JpegsaveBuffer(q: quality, subsampleMode: Enums.ForeignSubsample.On));
        return Files.PictureFile.Read(file).Picture.Crop(colours[0].Bounds.Moved(shift, shift)).Planes;
    }

    private Plane[] Focused(Plane[] light) =>
        softness == 0 ? light : Array.ConvertAll(light, colour => colour.Gaussian(softness));

    // Lee's filter: detail that is no stronger than the noise is smoothed away.
    private Plane Denoised(Plane colour)
    {
        Plane mean = colour.Gaussian(1.4),
            detail = colour.Map(mean, (v, around) => v - around);
        var noise = Of((float)Math.Pow(denoising * Grain.Noise(colour), 2) + 1e-9f);
        return detail.Map(detail.Map(Square).Gaussian(1.4), mean, (own, energy, around) =>
            MulAdd(own, energy / (energy + noise), around)
        );
    }

    private Plane[] Finished(Plane[] stored) => Array.ConvertAll(stored, colour =>
        {
            colour =
                sharpening == 0
                    ? colour
                    : colour.Map(colour.Gaussian(sharpeningRadius), (v, soft) =>
                        MulAdd(v - soft, Of((float)sharpening), v)
                    );
            return (Scale == 1 ? colour : colour.Scaled(Scale)).Map(v => Clamp(v, 0, 1));
        });
}
