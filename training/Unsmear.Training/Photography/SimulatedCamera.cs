using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Training.Layers;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Photography;

/// <summary>
/// Photographs a background and the things before it, each with a motion of its own, and develops the result as a
/// camera would.
/// </summary>
/// <param name="photos">The photos; null for drawn scenes alone.</param>
internal sealed class SimulatedCamera(PhotoFolder? photos)
{
    private const double DrawnShare = 0.27,
        HandledShare = 0.15;

    // A blur that leaves this PSNR cannot be seen, as on a clear sky, so the picture needs nothing.
    private const double UnseenBlur = 44;

    private readonly Backdrops backdrops = new(photos);

    /// <summary>
    /// A numbered photograph of any size. Every third needs nothing.
    /// </summary>
    public Photograph Take(int number)
    {
        (Random random, bool moves) = (RandomDraws.For(number), number % 3 != 0);
        Box size = AnySize(random);
        Photograph taken = Exposed(
            random.Pick<Func<Box, bool, Random, Setup>>((3, OnBelt), (30, InHand), (67, InStreet))(size, moves, random),
            random
        );
        return !taken.IsStreet && random.Chance(HandledShare) ? Handling.Any(taken, random) : taken;
    }

    /// <summary>A photograph for the networks that look at each place. Most of these have things in them.</summary>
    public Photograph Take(int width, int height, Random random) =>
        Exposed(
            random.Pick<Func<Box, bool, Random, Setup>>((1, InHand), (4, InStreet))(
                new Box(0, 0, width, height),
                random.Chance(0.85),
                random
            ),
            random
        );

    /// <summary>A numbered photograph of any size whose smear is straight: one line, a field or steps.</summary>
    public Photograph TakeStraight(int number)
    {
        Random random = RandomDraws.For(number);
        Setup setup = InHand(AnySize(random), moves: true, random);
        return Exposed(setup with { Length = 36, Motion = frame => Motion.AnyStraight(frame, random) }, random);
    }

    /// <summary>A numbered photograph of any size, with no things in it. Half need nothing.</summary>
    public Photograph TakeInHand(int number)
    {
        Random random = RandomDraws.For(number);
        Photograph taken = Exposed(InHand(AnySize(random), random.Chance(0.5), random), random);
        return random.Chance(2 * HandledShare) ? Handling.Any(taken, random) : taken;
    }

    /// <summary>A numbered photograph of any size whose path is straight, and unevenly lit.</summary>
    public Photograph TakeUneven(int number)
    {
        Random random = RandomDraws.For(number);
        Setup setup = InHand(AnySize(random), moves: true, random);
        double length = random.Scale(12, Math.Clamp(setup.Size.Height / 5.0, 13, 46));
        return Exposed(setup with { Length = 1.3 * length, Motion = _ => Motion.Uneven(length, random) }, random);
    }

    /// <summary>A numbered photograph of any size, from a camera that stands still.</summary>
    public Photograph TakeFixed(int number)
    {
        Random random = RandomDraws.For(number);
        Box size = AnySize(random);
        return TakeFixed(size.Width, size.Height, random);
    }

    /// <summary>A photograph from a camera that stands still. One in four shows nothing that moves.</summary>
    public Photograph TakeFixed(int width, int height, Random random)
    {
        Setup street = InStreet(new Box(0, 0, width, height), moves: false, random);
        return Exposed(random.Chance(0.25) ? street : street with { Motion = _ => Motion.Passing(random) }, random);
    }

    private static Box AnySize(Random random)
    {
        int width = random.Pick(
            (1.3, random.Next(130, 320)),
            (5.5, random.Next(320, 560)),
            (1.1, random.Next(560, 800)),
            (0.3, random.Next(800, 1100))
        );
        return new Box(0, 0, width, Math.Max(64, (int)(width * random.Between(0.55, 0.9))));
    }

    // A code that moves along its own grid, whose cells look like a smear themselves.
    private static Setup OnBelt(Box _, bool moves, Random random)
    {
        int side = random.Next(150, 380);
        var line = new Motion("line", Flow.Of(Smear.Of(random.Scale(7, side / 8.0), 90 * random.Next(2))));
        return new Setup(new Box(0, 0, side, side), 48, _ => moves ? line : Motion.None, Code)
        {
            IsPlain = random.Chance(0.3),
        };

        Plane[] Code(int width, int height)
        {
            Plane code = DrawnScenes.Codes(side, side, random)[0];
            return [code.Window((side - width) / 2, (side - height) / 2, width, height)];
        }
    }

    // Some blurs are slight, and pass for a soft lens. Others are long, and glints leave trails that look sharp.
    private Setup InHand(Box size, bool moves, Random random)
    {
        (bool hasGlints, double longest) = (random.Chance(0.05), Math.Min(140, size.Height / 4.0));
        double length =
            hasGlints ? random.Between(0.07, 0.2) * size.Height
            : random.Chance(0.2) ? random.Scale(4.5, 13)
            : Math.Max(random.Scale(4, longest), random.Scale(4, 0.7 * longest));
        int photo = photos is null || random.Chance(DrawnShare) ? -1 : random.Next(photos.Count);
        bool isPlain = !hasGlints && random.Chance(0.36);
        return new Setup(
            size,
            length,
            frame =>
                !moves ? Motion.None
                : hasGlints ? Motion.Shaken(frame, length, random)
                : Motion.OfCamera(frame, length, random),
            (width, height) =>
                photo < 0 ? DrawnScenes.Any(width, height, random) : photos!.Cut(photo, width, height, random)
        )
        {
            IsPlain = isPlain,
            IsNight = hasGlints || (!isPlain && random.Chance(0.3)),
            HasGlints = hasGlints,
            Scene = photo < 0 ? null : photo,
        };
    }

    private Setup InStreet(Box size, bool moves, Random random)
    {
        (double length, bool isPlain) = (Math.Max(random.Scale(3, 50), random.Scale(3, 14)), random.Chance(0.3));
        return new Setup(
            size,
            40,
            frame => moves ? Motion.InStreet(frame, length, random) : Motion.None,
            (width, height) => backdrops.Any(width, height, random)
        )
        {
            IsPlain = isPlain,
            IsNight = !isPlain && random.Chance(0.17),
            HasThings = true,
        };
    }

    private Photograph Exposed(Setup setup, Random random)
    {
        var pipeline = new CameraPipeline(random, setup.IsPlain, setup.IsNight)
        {
            Quantiser = !setup.IsPlain && random.Chance(setup.HasThings ? 0.25 : 0.08) ? random.Between(14, 30) : 0,
        };
        (int room, Box size) = (Math.Max(20, (int)(0.8 * setup.Length)), setup.Size);
        var frame = new Box(
            room,
            room,
            (int)(size.Width / pipeline.Scale) + 2,
            (int)(size.Height / pipeline.Scale) + 2
        );
        Motion motion = setup.Motion(frame);
        LayerStack stack = Staged(setup, frame, motion, pipeline.IsLinear, random);
        bool isGrey = random.Chance(setup.IsPlain ? 0.65 : 0.09);
        Plane[] truth = Cut(pipeline.Ideal(Framed(stack.Truth)));
        var taken = new Photograph(
            motion.Kind,
            new Picture(Cut(pipeline.Developed(Framed(stack.Exposed), random))),
            new Picture(truth),
            new SmearField(Reduced(stack.Smears.X), Reduced(stack.Smears.Y))
        );
        (Plane blurred, Plane sharp) = (
            MaskedImage.Luma(Cut(pipeline.Ideal(Framed(stack.Exposed)))),
            MaskedImage.Luma(truth)
        );
        Plane ghosts = blurred.Map(sharp, (a, b) => Abs(a - b)).Gaussian(1.5),
            moved = taken.Moved.Map(ghosts, (own, ghost) => Max(own, OneWhere(Above(ghost, 0.006f))));
        return taken with
        {
            Kind =
                Gains.Psnr(blurred, sharp, motion.Kind == Motion.Things ? moved : null) < UnseenBlur
                    ? motion.Kind
                    : Motion.Still,
            Moved = moved,
            Line = setup.HasThings ? null : motion.Line * pipeline.Scale,
            Scene = setup.Scene ?? random.Next(1 << 20),
            IsStreet = setup.HasThings,
        };

        Plane[] Framed(Plane[] colours) =>
            Array.ConvertAll(isGrey ? [MaskedImage.Luma(colours)] : colours, colour => colour.Crop(frame));

        Plane[] Cut(Plane[] colours) => Array.ConvertAll(colours, colour => colour.Crop(size));

        Plane Reduced(Plane plane) =>
            pipeline.Scale == 1
                ? plane.Crop(size.Moved(room, room))
                : plane.Crop(frame).Scaled(pipeline.Scale).Crop(size).Map(v => v * (float)pipeline.Scale);
    }

    private LayerStack Staged(Setup setup, Box frame, Motion motion, bool isLinear, Random random)
    {
        Box whole = frame.Grown(frame.X, frame.Y);
        Plane[] back = setup.Background(whole.Width, whole.Height);
        if (isLinear)
        {
            back = Array.ConvertAll(back, colour => colour.Map(Srgb.ToLight));
            back =
                back.Length == 1 ? back
                : setup.IsNight ? Lighting.Night(back, random)
                : Lighting.Day(back, random);
            back = setup.HasGlints ? Lighting.WithGlints(back, random) : back;
        }

        int count = !setup.HasThings
            ? 0
            : random.Pick((motion.Kind is Motion.Things or Motion.Pan ? 0 : 5, 0), (3.5, 1), (3, 2), (2, 3), (1, 5));

        // A background is left soft on purpose only behind something.
        var stack = new LayerStack(
            count > 0 && random.Chance(0.15) ? Traffic.Softened(back, random) : back,
            motion.Flow
        );
        for (int thing = 0; thing < count; thing++)
        {
            new Traffic(backdrops).Add(stack, frame, motion, (isLinear, setup.IsNight), random);
        }

        return motion.Finish?.Invoke(stack) ?? stack;
    }

    /// <param name="Size">The picture's size.</param>
    /// <param name="Length">About the longest blur, for which the scene needs room around the frame.</param>
    /// <param name="Motion">Draws the camera's motion, given where the frame lies in the scene.</param>
    /// <param name="Background">Draws a background of a width and a height.</param>
    private sealed record Setup(Box Size, double Length, Func<Box, Motion> Motion, Func<int, int, Plane[]> Background)
    {
        public bool IsPlain { get; init; }

        public bool IsNight { get; init; }

        public bool HasGlints { get; init; }

        public bool HasThings { get; init; }

        public int? Scene { get; init; }
    }
}
