using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear;

/// <summary>How to spoil a sharp picture.</summary>
/// <param name="Blur">The blur to apply.</param>
public sealed record SimulateOptions(Blur Blur)
{
    /// <summary>The standard deviation of Gaussian noise to add, with white as 1.</summary>
    public double Noise { get; init => field = value is >= 0 and <= 1 ? value : throw new UnsmearException("The noise must be from 0 to 1."); }

    /// <summary>The share of pixels to turn black or white.</summary>
    public double Impulses { get; init => field = value is >= 0 and <= 1 ? value : throw new UnsmearException("The share of impulses must be from 0 to 1."); }

    /// <summary>The same seed gives the same noise.</summary>
    public int Seed { get; init; } = 1;

    /// <summary><see cref="Gamma.Srgb"/> blurs in linear light, as a camera does; otherwise the stored values are blurred.</summary>
    public Gamma Gamma { get; init; } = Gamma.None;
}

/// <summary>Blurs sharp pictures, to try a method on a case whose truth is known.</summary>
public static class Simulator
{
    /// <summary>The blurred picture. Beyond the frame the scene is taken to be mirrored.</summary>
    public static Picture Simulate(Picture sharp, SimulateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sharp);
        ArgumentNullException.ThrowIfNull(options);
        options.Blur.CheckFits(sharp.Bounds);
        Plane[] colours = [.. sharp.Colours.Select(colour =>
            options.Blur.ChangesNothing ? colour.Clone()
            : options.Gamma == Gamma.Srgb ? Blurred(colour.Map(Srgb.ToLight), options.Blur).Map(Srgb.ToStored)
            : Blurred(colour, options.Blur))];
        var random = new Random(options.Seed);
        AddNoise(colours, (float)options.Noise, random);
        AddImpulses(colours, options.Impulses, random);
        return sharp.WithColours(colours);
    }

    internal static Plane Blurred(Plane sharp, Blur blur) => blur switch
    {
        IConvolution uniform => Convolved(sharp, uniform),
        SegmentBlur { IsMeasured: false } => throw new UnsmearException("To simulate segments, each needs a length."),
        VaryingBlur varying => Varied(sharp, varying.Field(sharp.Bounds)),
        _ => ((ObjectsBlur)blur).Objects.Aggregate(sharp, Moved),
    };

    private static Plane Convolved(Plane sharp, IConvolution blur)
    {
        const int Spare = 16;
        (int left, int top) = ((int)blur.Reach.X + Spare, (int)blur.Reach.Y + Spare);
        Plane canvas = sharp.MirroredWindow(-left, -top, FftSize.AtLeast(sharp.Width + (2 * left), 2), FftSize.AtLeast(sharp.Height + (2 * top), 2));
        new ConvolutionOperator(blur.Response(canvas.Width, canvas.Height)).Apply(canvas, canvas);
        return canvas.Crop(left, top, sharp.Width, sharp.Height);
    }

    private static Plane Varied(Plane sharp, SmearField field)
    {
        (Box frame, int width, int height) = VaryingOperator.Layout(field);
        Plane scene = sharp.MirroredWindow(-frame.X, -frame.Y, width, height), blurred = scene.Blank();
        new VaryingOperator(field, frame, scene).Apply(scene, blurred);
        return blurred.Crop(frame);
    }

    // What the object uncovers as it moves is not in the picture, so it is continued from the background around.
    private static Plane Moved(Plane sharp, MovingObject thing)
    {
        LineBlur smear = thing.Smear ?? throw new UnsmearException("To simulate a moving object, its smear must be stated.");
        Plane outline = Outlines.Mask(thing, sharp.Bounds), background = Holes.Fill(sharp, outline.Map(inside => Lanes.One - inside));
        return Convolved(sharp.Map(outline, (v, inside) => v * inside), smear).Map(Convolved(outline, smear), background, (front, cover, back) => Lane.MulAdd(Lanes.One - cover, back, front));
    }

    private static void AddNoise(Plane[] colours, float deviation, Random random)
    {
        foreach (Plane colour in deviation > 0 ? colours : [])
        {
            // Box and Muller's transform of two uniform values.
            Plane normal = Uniform(colour, random).Map(Uniform(colour, random), (u, v) => Lane.Sqrt(Lane.Max(LaneMath.Log(Lanes.One - u) * -2, 0)) * LaneMath.CosPi(v * 2));
            colour.Set(colour, normal, (value, noise) => value + (noise * deviation));
        }
    }

    private static void AddImpulses(Plane[] colours, double share, Random random)
    {
        if (share == 0)
        {
            return;
        }

        // Black and white are kept for the impulses alone, as the modified median filter requires.
        Plane draw = Uniform(colours[0], random);
        foreach (Plane colour in colours)
        {
            colour.Set(colour, draw, (value, u) => Lane.Choose(Lane.Below(u, (float)share), Lane.OneWhere(Lane.Below(u, (float)share / 2)), Lane.Clamp(value, 1 / 255f, 254 / 255f)));
        }
    }

    private static Plane Uniform(Plane shape, Random random)
    {
        Plane plane = shape.Blank();
        for (int y = 0; y < plane.Height; y++)
        {
            foreach (ref float value in plane.Row(y))
            {
                value = random.NextSingle();
            }
        }

        return plane;
    }
}
