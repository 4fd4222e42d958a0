using Unsmear.Blurs;
using Unsmear.Imaging;

namespace Unsmear;

/// <summary>How to spoil a sharp picture.</summary>
/// <param name="Blur">The blur to apply.</param>
public sealed record SimulateOptions(Blur Blur)
{
    /// <summary>The standard deviation of Gaussian noise to add, with white as 1.</summary>
    public double Noise
    {
        get;
        init => field = value is >= 0 and <= 1 ? value : throw new UnsmearException("The noise must be from 0 to 1.");
    }

    /// <summary>The share of pixels to turn black or white.</summary>
    public double Impulses
    {
        get;
        init =>
            field = value is >= 0 and <= 1
                ? value
                : throw new UnsmearException("The share of impulses must be from 0 to 1.");
    }

    /// <summary>The same seed gives the same noise.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>
    /// <see cref="Gamma.Srgb"/> blurs in linear light, as a camera does; otherwise the stored values are blurred.
    /// </summary>
    public Gamma Gamma { get; init; } = Gamma.None;

    /// <summary>
    /// The papers' direct problem, with equal samples and these edges: truncated ones give a smaller picture and
    /// diffused ones a larger. With null, the blur is band-limited as a camera's is, and the size stays.
    /// </summary>
    public Edges? Edges { get; init; }
}

/// <summary>Blurs sharp pictures, to try a method on a case whose truth is known.</summary>
public static class Simulator
{
    /// <summary>
    /// The blurred picture. Unless the options say otherwise, the scene beyond the frame is its mirror image.
    /// </summary>
    public static Picture Simulate(Picture sharp, SimulateOptions options)
    {
        ArgumentNullException.ThrowIfNull(sharp);
        ArgumentNullException.ThrowIfNull(options);
        FramedBlur? framed = options.Edges is { } edges
            ? FramedBlur.OfScene(Measured(options.Blur), edges, sharp.Bounds)
            : null;
        options.Blur.CheckFits(sharp.Bounds);
        var random = new Random(options.Seed);
        Plane[] colours =
        [
            .. sharp.Colours.Select(colour =>
                Noisy(
                    options.Blur.ChangesNothing ? colour
                        : options.Gamma == Gamma.Srgb ? Apply(colour.Map(Srgb.ToLight)).Map(Srgb.ToStored)
                        : Apply(colour),
                    options.Noise,
                    random
                )
            ),
        ];
        AddImpulses(colours, options.Impulses, random);
        return sharp.WithColours(colours);

        Plane Apply(Plane plane) => framed?.Apply(plane) ?? Blurred(plane, Measured(options.Blur));
    }

    /// <summary>A copy with Gaussian noise, by Box and Muller's transform of two uniform values.</summary>
    internal static Plane Noisy(Plane plane, double deviation, Random random) =>
        deviation == 0
            ? plane.Clone()
            : plane.Map(Uniform(plane, random), Uniform(plane, random), (value, u, v) =>
                value
                + (Lane.Sqrt(Lane.Max(LaneMath.Log(Lanes.One - u) * -2, 0)) * LaneMath.CosPi(v * 2) * (float)deviation)
            );

    internal static Plane Blurred(Plane sharp, Blur blur) =>
        blur switch
        {
            IConvolution uniform => Convolved(sharp, uniform),
            VaryingBlur varying => Varied(sharp, varying.Field(sharp.Bounds)),
            _ => ((ObjectsBlur)blur).Objects.Aggregate(sharp, Moved),
        };

    private static Plane Convolved(Plane sharp, IConvolution blur)
    {
        const int Spare = 16;
        (int left, int top) = ((int)blur.Reach.X + Spare, (int)blur.Reach.Y + Spare);
        Plane canvas = sharp.MirroredWindow(
            -left,
            -top,
            FftSize.AtLeast(sharp.Width + (2 * left), 2),
            FftSize.AtLeast(sharp.Height + (2 * top), 2)
        );
        new ConvolutionOperator(blur.Response(canvas.Width, canvas.Height)).Apply(canvas, canvas);
        return canvas.Crop(left, top, sharp.Width, sharp.Height);
    }

    private static Plane Varied(Plane sharp, SmearField field)
    {
        (Box frame, int width, int height) = VaryingOperator.Layout(field);
        Plane scene = sharp.MirroredWindow(-frame.X, -frame.Y, width, height),
            blurred = scene.Blank();
        new VaryingOperator(field, frame, scene).Apply(scene, blurred);
        return blurred.Crop(frame);
    }

    // What the object uncovers as it moves is not in the picture, so it is continued from the background around.
    private static Plane Moved(Plane sharp, MovingObject thing)
    {
        LineBlur smear = thing.Smear
            ?? throw new UnsmearException("To simulate a moving object, its smear must be stated.");
        Plane outline = Outlines.Mask(thing, sharp.Bounds),
            background = Holes.Fill(sharp, outline.Map(inside => Lanes.One - inside));
        return Convolved(sharp.Map(outline, (v, inside) => v * inside), smear)
            .Map(Convolved(outline, smear), background, (front, cover, back) =>
                Lane.MulAdd(Lanes.One - cover, back, front)
            );
    }

    private static Blur Measured(Blur blur) =>
        blur is SegmentBlur { IsMeasured: false }
            ? throw new UnsmearException("To simulate segments, each needs a length.")
            : blur;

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
            colour.Set(colour, draw, (value, u) =>
                Lane.Choose(
                    Lane.Below(u, (float)share),
                    Lane.OneWhere(Lane.Below(u, (float)share / 2)),
                    Lane.Clamp(value, 1 / 255f, 254 / 255f)
                )
            );
        }
    }

    internal static Plane Uniform(Plane shape, Random random)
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
