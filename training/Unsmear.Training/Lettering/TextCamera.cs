using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Lettering;

/// <summary>What <see cref="TextCamera"/> is to photograph.</summary>
/// <param name="Sign">What it shows.</param>
/// <param name="Width">The picture's width.</param>
/// <param name="Height">Its height.</param>
/// <param name="Unit">The pixels in a unit of the text.</param>
/// <param name="Length">The length of the smear.</param>
internal sealed record TextSetup(Sign Sign, int Width, int Height, double Unit, double Length)
{
    /// <summary>Whether the blur wraps round, which stands for the middle of a large picture.</summary>
    public bool IsPeriodic { get; init; }
}

/// <summary>A simulated picture, with its truth.</summary>
/// <param name="Setup">What was asked for.</param>
/// <param name="Stored">The picture.</param>
/// <param name="Sharp">The same without blur or noise, and going on above white.</param>
/// <param name="Text">1 where there is text.</param>
/// <param name="Smear">The straight smear that is nearest to the path.</param>
/// <param name="Defocus">The diameter of the disc that is nearest to all other blur.</param>
/// <param name="IsLinear">Whether the blur happened in linear light.</param>
internal sealed record TextShot(
    TextSetup Setup,
    Plane[] Stored,
    Plane[] Sharp,
    Plane Text,
    Smear Smear,
    double Defocus,
    bool IsLinear
);

/// <summary>
/// Photographs drawn text with a larger or smaller sensor, and brings the file to the size that was asked for.
/// </summary>
internal sealed class TextCamera(PhotoFolder photos, FontFolder fonts)
{
    public TextShot Take(TextSetup setup, Random random)
    {
        using Recycling scope = Recycling.Open();
        double fine = random.Pick((4, 1), (2, 1.5), (3, 2)),
            sensor = fine == 1 && random.Chance(0.35) ? random.Between(0.5, 0.95) : fine;
        (Smear[] path, Smear smear) = PathOf(setup, random);
        double disc = random.Chance(setup.Sign == Sign.Matrix || setup.Length < 3 ? 0.55 : 0.25)
                ? random.Between(0.4, setup.Length < 12 ? 3.2 : 2) * Math.Min(setup.Unit, 4.2)
                : 0,
            softness = random.Pick((1, 0), (4, random.Scale(0.25, 1.2)), (3, random.Between(0.7, 1.3)));
        var kept = new Box(0, 0, (int)(setup.Width * fine), (int)(setup.Height * fine));
        Box canvas = setup.IsPeriodic ? kept : new(0, 0, Side(kept.Width, smear.X), Side(kept.Height, smear.Y));
        kept = kept.Moved((canvas.Width - kept.Width) / 2, (canvas.Height - kept.Height) / 2);

        TextScene scene = TextScene.Draw(setup.Sign, canvas, setup.Unit * fine, photos, fonts, random);
        var pipeline = CameraPipeline.ForText(random);
        Plane[] light = Exposed(scene.Light, pipeline.IsLinear, random);
        Spectrum response = Response(path, disc, softness, fine, canvas);
        Plane[] blurred = Array.ConvertAll(light, colour => Fft.Filter(colour, response).Crop(kept));
        Plane[] stored = pipeline.Developed(
            sensor == fine ? blurred : Array.ConvertAll(blurred, colour => colour.Scaled(sensor)),
            random
        );
        Plane[] sharp = Array.ConvertAll(light, colour => colour.Crop(kept));
        sharp =
        [
            .. pipeline
                .Toned(sharp)
                .Zip(sharp, (toned, own) =>
                    toned.Map(own, (v, whole) => MulAdd(Clamp(whole - Lanes.One, 0, 1.5f), Of(0.35f), v))
                ),
        ];

        // A Gaussian is as wide as a disc of four times its deviation. Shrinking and enlarging blur too.
        double resampling = sensor < 1 ? 2.2 / sensor : 0;
        return new TextShot(
            setup,
            Array.ConvertAll(stored, colour => Sized(colour, sensor)),
            Array.ConvertAll(sharp, colour => Sized(colour, fine)),
            Sized(scene.Text.Crop(kept), fine),
            smear,
            Math.Sqrt((disc * disc) + (16 * softness * softness) + (resampling * resampling)),
            pipeline.IsLinear
        );

        int Side(int side, double moved) => FftSize.AtLeast(side + (int)((Math.Abs(moved) + disc + 5) * fine), 2);

        Plane Sized(Plane plane, double from) =>
            (from == 1 ? plane : plane.Scaled(1 / from, setup.Width, setup.Height)).Lasting();
    }

    // Cars go straight, and most often across the picture. A hand may go any way.
    private static (Smear[] Path, Smear Nearest) PathOf(TextSetup setup, Random random)
    {
        if (setup.Length is > 2 and < 14 && random.Chance(setup.Sign == Sign.Matrix ? 0.5 : 0.15))
        {
            Smear[] shaken = random.Chance(0.5) ? Paths.Hand(setup.Length, random) : Paths.Curved(setup.Length, random);
            (double xx, double xy, double yy) = (
                shaken.Average(at => at.X * at.X),
                shaken.Average(at => at.X * at.Y),
                shaken.Average(at => at.Y * at.Y)
            );
            Smear way = Smear.Of(1, -double.Atan2Pi(2 * xy, xx - yy) * 90);
            return (shaken, way * Math.Sqrt(12 * shaken.Average(at => Math.Pow(at.Dot(way), 2))));
        }

        Smear smear = Smear.Of(setup.Length, random.Chance(0.6) ? random.Between(0, 180) : 25 * random.Normal());
        Smear bend = random.Chance(0.4)
            ? default
            : new Smear(-smear.Y, smear.X) * (0.06 * random.Normal()) + (smear * (0.06 * random.Normal()));
        int steps = (int)(4 * setup.Length) + 1;
        return (
            [
                .. Enumerable
                    .Range(0, steps)
                    .Select(step => ((step + 0.5) / steps) - 0.5)
                    .Select(t => (smear * t) + (bend * ((t * t) - (1 / 12.0)))),
            ],
            smear
        );
    }

    private static Spectrum Response(Smear[] path, double disc, double softness, double fine, Box canvas)
    {
        IConvolution motion =
            path.Length == 1
                ? new DefocusBlur(0)
                : new PathBlur(Trail.Draw([.. path.Select(at => (at.X * fine, at.Y * fine, 1.0))]));
        float spread = (float)(-2 * Math.Pow(Math.PI * softness * fine, 2));
        return motion
            .Response(canvas.Width, canvas.Height)
            .Map(
                (gain, fx, fy) =>
                    gain
                    * (
                        DefocusBlur.Gain(fx, fy, (float)(disc * fine))
                        * LaneMath.Exp(Max(((fx * fx) + (fy * fy)) * spread, -30))
                    )
            );
    }

    // From a plate in the dark to one that a flash has burnt out, often behind haze or glare.
    private static Plane[] Exposed(Plane[] light, bool isLinear, Random random)
    {
        light = random.Chance(0.45) ? [MaskedImage.Luma(light)] : light;
        if (!isLinear)
        {
            float white = (float)random.Between(0.6, 1.1);
            return Array.ConvertAll(light, colour => colour.Map(v => Min(Srgb.ToStored(v) * white, 1)));
        }

        (float gain, float haze) = (
            (float)random.Pick((5, random.Scale(0.2, 1.1)), (3, random.Scale(0.015, 0.2)), (2.5, random.Scale(1.1, 8))),
            random.Chance(0.35) ? (float)random.Scale(0.03, 0.7) : 0
        );

        // A picture that is white all over teaches nothing.
        gain = Math.Min(gain, 1.1f / float.Lerp((float)light.Min(colour => colour.Mean()), 0.5f, haze));
        return Array.ConvertAll(light, colour => colour.Map(v => MulAdd(v, Of(1 - haze), Of(haze * 0.5f)) * gain));
    }
}
