using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>A simulated photograph of layers, with the truth of every pixel.</summary>
/// <param name="Kind">What the background did.</param>
/// <param name="Taken">What the camera wrote.</param>
/// <param name="Truth">What it would have written of a still scene, with no noise.</param>
/// <param name="Smears">The smear of what each pixel showed in the middle of the exposure.</param>
internal sealed record LayeredShot(string Kind, Plane[] Taken, Plane[] Truth, SmearField Smears)
{
    /// <summary>1 where a pixel moved, or gathered the light of something that passed it.</summary>
    public Plane Moved { get; init; } = Smears.Lengths.Map(length => OneWhere(Above(length, 2)));
}

/// <summary>
/// Photographs things of 40 to 600 px that move, or stand, before a background that is sharp, soft or moving itself.
/// </summary>
/// <param name="photos">The photos; null for drawn scenes alone.</param>
internal sealed class LayeredCamera(PhotoFolder? photos)
{
    public const string Fixed = "fixed camera",
        Panned = "pan",
        Stepped = "steps";

    private const int Room = 32,
        ExampleDraws = 1 << 27;
    private const double LongestSmear = 2 * Room;

    private readonly Backdrops backdrops = new(photos);

    /// <summary>A numbered photograph of any size, which no network was trained on.</summary>
    public LayeredShot Take(int number)
    {
        Random random = RandomDraws.For(number + ExampleDraws);
        int width = random.Next(280, 440);
        return Take(width, (int)(width * random.Between(0.55, 0.85)), random);
    }

    public LayeredShot Take(int width, int height, Random random)
    {
        bool isPlain = random.Chance(0.22),
            isNight = !isPlain && random.Chance(0.13);
        var pipeline = new CameraPipeline(random, isPlain, isNight)
        {
            Quantiser = !isPlain && random.Chance(0.25) ? random.Between(14, 30) : 0,
        };
        var frame = new Box(Room, Room, (int)(width / pipeline.Scale) + 2, (int)(height / pipeline.Scale) + 2);
        Box whole = frame.Grown(Room, Room);
        double length = Math.Max(random.Scale(3, 50), random.Scale(3, 14));
        (string kind, Func<Flow> flow) = random.Pick<(string, Func<Flow>)>(
            (55, (Fixed, () => Flow.Still)),
            (7, ("line", () => CameraFlows.Line(length, random))),
            (9, ("shake", () => CameraFlows.Shake(length, random))),
            (17, ("field", () => CameraFlows.Field(frame, 0.7 * length + 2, random))),
            (5, (Stepped, () => CameraFlows.Steps(whole, random))),
            (6, (Panned, () => Flow.Of(CameraFlows.AnySmear(random.Scale(8, LongestSmear), random))))
        );
        Flow camera = flow() with { Flashes = random.Chance(0.15) ? random.Next(7, 16) : null };
        Plane[] backdrop = backdrops.Any(whole.Width, whole.Height, random);
        backdrop = pipeline.IsLinear ? Array.ConvertAll(backdrop, colour => colour.Map(Srgb.ToLight)) : backdrop;
        backdrop =
            !pipeline.IsLinear ? backdrop
            : isNight ? Lighting.Night(backdrop, random)
            : Lighting.Day(backdrop, random);
        var stack = new LayerStack(random.Chance(0.15) ? Softened(backdrop, random) : backdrop, camera);

        // The papers' segments smear whatever is in them, so there the things are part of the background.
        int count =
            random.Pick((kind == Fixed ? 1.2 : 4, 0), (3, 1), (3, 2), (2, 3), (1, 5)) + (kind == Panned ? 1 : 0);
        stack = kind == Stepped ? new LayerStack(backdrop, Flow.Still) : stack;
        for (int thing = 0; thing < count; thing++)
        {
            double size = Math.Min(random.Scale(40, 600), random.Scale(40, 2 * width));
            var middle = new Smear(
                Room + (random.Between(0.05, 0.95) * frame.Width),
                Room + (random.Between(0.05, 0.95) * frame.Height)
            );
            Smear smear = OwnFlows.AnySmear(kind == Fixed ? size : size / 2, random);
            Place(
                stack,
                size,
                middle,
                Math.Max(2 * smear.Length, 2 * camera.Longest(whole)),
                drawn => Lit(FlowOf(drawn)),
                (pipeline.IsLinear, isNight),
                random
            );

            Flow FlowOf(Thing drawn) =>
                kind switch
                {
                    Fixed => random.Chance(0.78) ? OwnFlows.Of(drawn, smear, middle, size, random) : Flow.Still,
                    Panned => Flow.Of(CameraFlows.AnySmear(random.Between(0, 1.5), random)),
                    Stepped => Flow.Still,
                    _ => random.Pick(
                        (2, camera),
                        (2, camera.Times(random.Between(1.1, 1.9))),
                        (1, camera.Plus(Flow.Of(smear)))
                    ),
                };
        }

        stack = kind == Stepped ? new LayerStack(stack.Truth, camera) : stack;
        bool isGrey = random.Chance(isPlain ? 0.6 : 0.1);
        Plane[] truth = Cut(pipeline.Ideal(Framed(stack.Truth)));
        var shot = new LayeredShot(
            kind,
            Cut(pipeline.Developed(Framed(stack.Exposed), random)),
            truth,
            new SmearField(Reduced(stack.Smears.X), Reduced(stack.Smears.Y))
        );
        Plane ghosts = MaskedImage
            .Luma(Cut(pipeline.Ideal(Framed(stack.Exposed))))
            .Map(MaskedImage.Luma(truth), (a, b) => Abs(a - b))
            .Gaussian(1.5);
        return shot with { Moved = shot.Moved.Map(ghosts, (own, ghost) => Max(own, OneWhere(Above(ghost, 0.006f)))) };

        // One shutter and one light serve all layers.
        Flow Lit(Flow own) => own with { Flashes = camera.Flashes };

        Plane[] Framed(Plane[] colours) =>
            Array.ConvertAll(isGrey ? [MaskedImage.Luma(colours)] : colours, colour => colour.Crop(frame));

        Plane[] Cut(Plane[] colours) => Array.ConvertAll(colours, colour => colour.Crop(0, 0, width, height));

        Plane Reduced(Plane plane) =>
            pipeline.Scale == 1
                ? plane.Crop(Room, Room, width, height)
                : plane
                    .Crop(frame)
                    .Scaled(pipeline.Scale)
                    .Crop(0, 0, width, height)
                    .Map(v => v * (float)pipeline.Scale);
    }

    private static Plane[] Softened(Plane[] light, Random random) =>
        Shutter.Through(light, new DefocusBlur(random.Scale(2.5, 16)));

    private void Place(
        LayerStack stack,
        double size,
        Smear middle,
        double longest,
        Func<Thing, Flow> flowOf,
        (bool IsLinear, bool IsNight) light,
        Random random
    )
    {
        // The sheet is even about the thing, but need not reach far beyond the scene.
        Box whole = stack.Truth[0].Bounds;
        int reach = (int)((0.72 * size) + (longest / 2) + 8);
        (int across, int down) = (
            Math.Min(reach, Farthest(middle.X, whole.Width)),
            Math.Min(reach, Farthest(middle.Y, whole.Height))
        );
        Box sheet = new Box((int)middle.X, (int)middle.Y, 0, 0).Grown(across, down),
            box = sheet.Within(whole);
        Thing drawn = Things.Any(size, backdrops.Texture(sheet.Width, sheet.Height, random), random);
        Flow flow = flowOf(drawn);
        Plane[] thing = Array.ConvertAll(drawn.Planes, plane => plane.Crop(box.Moved(-sheet.X, -sheet.Y)));
        float brightness = (float)(random.Chance(0.85) ? random.Between(0.6, 1.3) : random.Between(1.3, 2.5));
        for (int channel = 0; light.IsLinear && channel < 3; channel++)
        {
            thing[channel]
                .Set(thing[channel], thing[3], (v, cover) =>
                    Srgb.ToLight(Clamp(v / Max(cover, 1e-4f), 0, 1)) * cover * brightness
                );
        }

        if (random.Chance(0.55))
        {
            Gloss.Add(thing, size, light.IsLinear ? 4 : 1, random);
        }

        if (light.IsNight)
        {
            Gloss.AtNight(thing, size, random);
        }

        Plane body = thing[3];

        if (random.Chance(0.3))
        {
            Plane shadow = thing[3]
                .Shifted(0.05 * size * random.Normal(), -0.04 * size)
                .Gaussian(Math.Min(6, size * random.Scale(0.01, 0.04)));
            float depth = (float)random.Between(0.3, 0.9);
            thing[3] = thing[3].Map(shadow, (cover, shade) => MulAdd(Lanes.One - cover, shade * depth, cover));
        }

        stack.Add(random.Chance(0.08) && flow.Longest(box) == 0 ? Softened(thing, random) : thing, box, flow);
        if (light is { IsLinear: true, IsNight: false } && drawn.IsRigid && random.Chance(0.25))
        {
            float strength = (float)random.Scale(0.03, 0.3);
            stack.Reflect(
                body,
                backdrops.Texture(box.Width, box.Height, random)[1].Map(v => Srgb.ToLight(v) * strength),
                box,
                flow,
                random.Pick((1, 0), (2, random.NextDouble()))
            );
        }

        foreach (Wheel wheel in drawn.Wheels.Where(_ => flow.Path is null))
        {
            Smear axle = wheel.Axle + new Smear(sheet.X, sheet.Y);
            (wheel with { Axle = axle }).AddTo(stack, flow.At(axle.X, axle.Y), random);
        }

        static int Farthest(double place, int side) => (int)Math.Max(place, side - place) + 1;
    }
}
