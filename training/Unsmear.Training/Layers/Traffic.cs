using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Training.Photography;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>
/// Lays things of 40 to 600 px over a scene. They stand, move by themselves, or move with the camera.
/// </summary>
internal sealed class Traffic(Backdrops backdrops)
{
    /// <param name="stack">The scene so far.</param>
    /// <param name="frame">The part of it that the sensor sees.</param>
    /// <param name="motion">What the camera did.</param>
    /// <param name="light">Whether the scene is in linear light, and whether it is night.</param>
    /// <param name="random">The draws.</param>
    public void Add(LayerStack stack, Box frame, Motion motion, (bool IsLinear, bool IsNight) light, Random random)
    {
        Flow camera = motion.Flow;
        double size = Math.Min(random.Scale(40, 600), random.Scale(40, 2 * frame.Width));
        var middle = new Smear(
            frame.X + (random.Between(0.05, 0.95) * frame.Width),
            frame.Y + (random.Between(0.05, 0.95) * frame.Height)
        );
        Smear smear = OwnFlows.AnySmear(motion.Kind == Motion.Things ? size : size / 2, random);

        // One shutter and one light serve all layers.
        Place(
            stack,
            size,
            middle,
            2 * Math.Max(smear.Length, camera.Longest(frame)),
            drawn => FlowOf(drawn) with { Flashes = camera.Flashes },
            light,
            random
        );

        Flow FlowOf(Thing drawn) =>
            motion.Kind switch
            {
                Motion.Things => random.Chance(0.82) ? OwnFlows.Of(drawn, smear, middle, size, random) : Flow.Still,
                Motion.Pan => Flow.Of(Motion.AnySmear(random.Between(0, 1.5), random)),
                _ when camera == Flow.Still => Flow.Still,
                _ => random.Pick(
                    (2, camera),
                    (2, camera.Times(random.Between(1.1, 1.9))),
                    (1, camera.Plus(Flow.Of(smear)))
                ),
            };
    }

    public static Plane[] Softened(Plane[] light, Random random) =>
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
