using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Ranking;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

namespace Unsmear.Training.Samples;

/// <summary>
/// A small photograph with one blur all over it, from which samples for <see cref="BlurExtent"/> are cut.
/// </summary>
/// <param name="Luma">Its luma.</param>
/// <param name="Smear">The straight smear that is spread as widely as its blur.</param>
/// <param name="Elongation">From 0 for a round blur to 1 for a line.</param>
internal sealed record ExtentSample(Plane Luma, Smear Smear, double Elongation)
{
    private const int Side = 240,
        Room = 40;

    public static ExtentSample Take(PhotoFolder? photos, Random random)
    {
        using Recycling scope = Recycling.Open();
        const int Whole = Side + (2 * Room);
        double size = random.Scale(1, 45);
        Blur blur = random.Pick<Func<Blur>>(
            (4, () => Motion.AnySmear(size, random).ToBlur()),
            (4, () => Shutter.KernelOf(Paths.Hand(Math.Max(2, size), random))),
            (1, () => new DefocusBlur(Math.Clamp(size, 1, 24))),
            (1, () => new LineBlur(size, random.Between(0, 180), random.Scale(1, 6)))
        )();
        var pipeline = random.Chance(0.4)
            ? CameraPipeline.Neutral(random)
            : new CameraPipeline(random, isPlain: random.Chance(0.2), isNight: random.Chance(0.2))
            {
                Quantiser = random.Chance(0.3) ? random.Between(14, 30) : 0,
            };

        // A cut that is blank or out of focus has no blur to measure.
        Plane scene = Enumerable
            .Range(0, 3)
            .Select(_ =>
                MaskedImage.Luma(
                    photos is null || random.Chance(0.1)
                        ? DrawnScenes.Any(Whole, Whole, random)
                        : photos.Cut(random.Next(photos.Count), Whole, Whole, random)
                )
            )
            .MaxBy(cut => Math.Min(cut.Crop(Room, Room, Side, Side).GradientEnergy().Mean(), 1e-3))!;
        float exposure = random.Chance(0.3) ? (float)random.Scale(0.2, 1.5) : 1;
        Plane light = Fft.Filter(
            (pipeline.IsLinear ? scene.Map(Srgb.ToLight) : scene).Map(v => v * exposure),
            ((IConvolution)blur).Response(Whole, Whole)
        );
        Plane kernel = KernelShape.Of((IConvolution)blur);
        (double xx, double xy, double yy) = KernelShape.Covariance(kernel);
        return new ExtentSample(
            pipeline.Developed([light.Crop(Room, Room, Side, Side).Map(v => Lane.Max(v, 0))], random)[0].Lasting(),
            KernelShape.EquivalentSmear(kernel) * pipeline.Scale,
            double.Hypot(xx - yy, 2 * xy) / (Math.Abs(xx + yy) + 0.3)
        );
    }

    /// <summary>The targets are the extent, and the direction as a doubled angle, which only teaches faster.</summary>
    public Sample Cut(Random random)
    {
        (int width, int height) = (
            random.Next(2 * BlurExtent.Patch, Luma.Width),
            random.Next(2 * BlurExtent.Patch, Luma.Height)
        );
        Plane part = Luma.Crop(random.Next(Luma.Width - width), random.Next(Luma.Height - height), width, height);
        bool turns = random.Chance(0.5);
        Smear way = (turns ? new Smear(Smear.Y, Smear.X) : Smear) * (1 / (Smear.Length + 1e-6));
        double[] targets =
        [
            Math.Log(1 + Smear.Length),
            Elongation * ((way.X * way.X) - (way.Y * way.Y)),
            Elongation * 2 * way.X * way.Y,
        ];
        return new Sample(
            BlurExtent.Inputs(turns ? part.Transposed() : part, mostPatches: 2),
            [.. targets.Select(value => new Plane(1, 1).Fill((float)value))]
        );
    }
}
