using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Training.Scenery;

namespace Unsmear.Training.Photography;

/// <summary>A simulated photograph with its truth.</summary>
/// <param name="Taken">What the camera wrote.</param>
/// <param name="Truth">What it would have written of a still scene, with no noise.</param>
/// <param name="Kind">The kind of motion.</param>
/// <param name="Line">The smear in the picture's pixels, if it is straight and the same everywhere.</param>
/// <param name="Part">1 where the blur is; null if that is everywhere.</param>
/// <param name="Scene">The number of the photo that was used, or of the drawn scene.</param>
internal sealed record Photograph(Picture Taken, Picture Truth, string Kind, Smear? Line, Plane? Part, int Scene)
{
    /// <summary>Whether it is a fixed camera's, whose blur, if any, differs across the picture.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Whether something was done to it after the camera.</summary>
    public bool IsHandled { get; init; }
}

/// <summary>
/// Takes numbered photographs of photos and drawn scenes. Odd numbers are blurred; even ones need nothing.
/// </summary>
/// <param name="photos">The photos; null for drawn scenes alone.</param>
internal sealed class SimulatedCamera(PhotoFolder? photos)
{
    private const double DrawnShare = 0.27,
        FixedShare = 0.2,
        PlainShare = 0.36,
        NightShare = 0.3;

    // From this number on, most photographs are of the kinds that are rare and hard: slight blurs, and fixed cameras.
    // From the second on, all are a fixed camera's, and whatever is blurred is a moving thing.
    private const int FirstHard = 1300,
        FirstThing = 2800;
    private const double HardFixedShare = 0.33,
        SlightShare = 0.42;

    // A blur that leaves this PSNR cannot be seen, as on a clear sky, so the picture needs nothing.
    private const double UnseenBlur = 44;

    // These kinds have draws of their own, so that teaching one more changes no other photograph.
    private const double HandledShare = 0.15,
        BeltShare = 0.07,
        DeceptiveShare = 0.09;
    private const int HandlingDraws = 1 << 28,
        BeltDraws = 1 << 29,
        DeceptiveDraws = 1 << 30;

    public Photograph Take(int number)
    {
        if (RandomDraws.For(number + BeltDraws).Chance(BeltShare))
        {
            return OnBelt(number);
        }

        (Photograph photograph, Random random) = (Exposed(number), RandomDraws.For(number + HandlingDraws));
        return random.Chance(HandledShare) && !photograph.IsFixed ? Handling.Any(photograph, random) : photograph;
    }

    // A code that moves along its own grid, whose cells look like a smear themselves.
    private static Photograph OnBelt(int number)
    {
        Random random = RandomDraws.For(number);
        (int side, bool isPlain) = (random.Next(150, 380), random.Chance(0.3));
        var pipeline = new CameraPipeline(random, isPlain, isNight: false);
        Smear smear = Smear.Of(random.Scale(7, side / 8.0), 90 * random.Next(2));
        Plane code = DrawnScenes.Codes(side, side, random)[0];
        Plane[] scene = [pipeline.IsLinear ? code.Map(Srgb.ToLight) : code];
        Plane[] exposed =
            number % 2 == 0
                ? scene
                : Shutter.Along([scene[0].Window(-32, -32, side + 64, side + 64)], Paths.Straight(smear));
        exposed = number % 2 == 0 ? exposed : [exposed[0].Crop(32, 32, side, side)];
        Plane[] truth = pipeline.Ideal(scene);
        bool shows = Gains.Psnr(pipeline.Ideal(exposed)[0], truth[0]) < UnseenBlur;
        return new Photograph(
            new Picture(pipeline.Developed(exposed, random)),
            new Picture(truth),
            shows ? "line" : Motion.Still,
            smear * pipeline.Scale,
            null,
            number / 2
        )
        {
            IsFixed = true,
        };
    }

    private Photograph Exposed(int number)
    {
        Random random = RandomDraws.For(number);

        // Some blurred pictures look sharp in most ways: forward motion leaves the middle sharp, and glints leave thin
        // trails.
        Random deceit = RandomDraws.For(number + DeceptiveDraws);
        (bool isDriving, bool hasGlints) = deceit.Chance(DeceptiveShare)
            ? deceit.Pick((1, (true, false)), (1.2, (false, true)))
            : default;

        // What varies across a picture needs room to show, and is mostly seen by fixed cameras that process little.
        bool isHard = number >= FirstHard,
            isFixed =
                (random.Chance(isHard ? HardFixedShare : FixedShare) || number >= FirstThing)
                && !isDriving
                && !hasGlints;
        (int narrowest, int widest) = isFixed
            ? (520, 780)
            : random.Pick((1.3, (130, 320)), (5, (320, 560)), (1.2, (560, 800)), (0.4, (800, 1100)));
        int width = random.Next(narrowest, widest),
            height = Math.Max(64, (int)(width * random.Between(0.55, isFixed ? 0.75 : 0.95)));
        bool isPlain = random.Chance(isFixed ? 2 * PlainShare : PlainShare) && !hasGlints,
            isNight = !isPlain && (random.Chance(NightShare) || hasGlints);
        var pipeline = new CameraPipeline(random, isPlain, isNight);
        Motion motion =
            number % 2 == 0 ? Motion.None
            : isDriving ? Motion.Forward(random)
            : hasGlints ? Motion.Tangled(height, random)
            : number >= FirstThing ? Motion.Objects(random)
            : isFixed ? Motion.Varying(height, random)
            : isHard && random.Chance(SlightShare) ? Motion.Slight(random)
            : Motion.OfCamera(height, random);

        int room = (int)motion.Reach + 4,
            photo = photos is null || random.Chance(DrawnShare) ? -1 : random.Next(photos.Count);
        var frame = new Box(room, room, width, height);
        Box whole = frame.Grown(room, room);
        Plane[] scene =
            photo < 0
                ? DrawnScenes.Any(whole.Width, whole.Height, random)
                : photos!.Cut(photo, whole.Width, whole.Height, random);
        if (pipeline.IsLinear)
        {
            scene = Array.ConvertAll(scene, colour => colour.Map(Srgb.ToLight));
            scene = isNight ? Lighting.Night(scene, random) : Lighting.Day(scene, random);
            scene = hasGlints ? Lighting.WithGlints(scene, random) : scene;
        }

        scene = random.Chance(isPlain ? 0.7 : 0.08) ? [MaskedImage.Luma(scene)] : scene;
        Plane[] exposed = Framed(motion.Expose(scene));
        var taken = new Picture(pipeline.Developed(exposed, random));
        var truth = new Picture(pipeline.Ideal(Framed(scene)));
        Plane? part = motion.Part?.Invoke(scene[0].Bounds).Crop(frame).Scaled(pipeline.Scale);
        bool shows =
            motion != Motion.None
            && Gains.Psnr(MaskedImage.Luma(pipeline.Ideal(exposed)), MaskedImage.Luma(truth.Planes), part) < UnseenBlur;
        return new Photograph(
            taken,
            truth,
            shows ? motion.Kind : Motion.Still,
            motion.Line * pipeline.Scale,
            part,
            photo < 0 ? number / 2 : photo
        )
        {
            IsFixed = isFixed,
        };

        Plane[] Framed(Plane[] colours) => Array.ConvertAll(colours, colour => colour.Crop(frame));
    }
}
