using Unsmear.Estimation;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using Unsmear.Training.Layers;

namespace Unsmear.Training.Labelling;

/// <summary>One part of a layered photograph, with what became of it.</summary>
/// <param name="Facts">What the scorer is told.</param>
/// <param name="Gain">What restoring it gained, in dB where it lies.</param>
/// <param name="Moved">Whether most of it did move.</param>
/// <param name="IsAlone">Whether it is the whole picture's, or the camera stood still.</param>
internal sealed record LabelledRegion(float[] Facts, float Gain, bool Moved, bool IsAlone)
{
    // Some photos hold motion of their own, or are soft, and then a change hardly shows in the score. It is still
    // needless.
    private const float NeedlessChange = -2;

    private const int MostThings = 5;

    /// <summary>Asks the product for the parts of a photograph, restores each, and compares with the truth.</summary>
    public static LabelledRegion[] Of(LayeredShot shot)
    {
        var image = MaskedImage.Of(new Picture(shot.Taken));
        var search = new RegionSearch(image, Gamma.Auto, image.Bounds, CancellationToken.None);
        bool isFixed = shot.Kind is LayeredCamera.Fixed or LayeredCamera.Stepped;
        List<Region> parts = search.Things(search.Proposals().Take(isFixed ? MostThings : 1));
        parts.AddRange(MapFieldProposer.In(search.Maps) is { } rough ? search.Fields(rough) : []);
        Plane moving = shot.Smears.Lengths.Map(length => Lane.OneWhere(Lane.Above(length, 2))),
            truth = MaskedImage.Luma(shot.Truth).Map(v => v / image.White);
        return [.. parts.Zip(search.Examined(parts), (part, facts) =>
            {
                using Recycling scope = Recycling.Open();
                Box box =
                    part.Kind == RegionKind.Thing
                        ? ObjectSolver.Window(((ObjectsBlur)part.Blur).Objects[0], image.Bounds)
                        : image.Bounds;
                double share = part.Shape is { } shape
                    ? moving.Crop(shape.Box).MeanProduct(shape.Hint) / shape.Hint.Mean()
                    : moving.Mean();
                float gain = share < 0.1 ? NeedlessChange : (float)GainOf(part.Blur, image, truth, box);
                return new LabelledRegion(
                    facts,
                    gain,
                    share > 0.5,
                    part.Kind == RegionKind.Thing ? isFixed : shot.Kind != LayeredCamera.Fixed
                );
            })];
    }

    public static LabelledRegion Read(float[] row) => new(row[3..], row[0], row[1] > 0, row[2] > 0);

    public float[] Row => [Gain, Moved ? 1 : 0, IsAlone ? 1 : 0, .. Facts];

    private static double GainOf(Blur blur, MaskedImage image, Plane truth, Box box)
    {
        Statistics statistics = Calibration.Measure(new SpectrumSet(image, Gamma.Auto), blur);
        Plane after = SceneSolver.Solve(
            image.With([image.Grey], null),
            blur,
            statistics,
            new RestoreOptions(),
            default,
            CancellationToken.None
        )[0];
        return Gains.Psnr(after.Crop(box).Map(v => v / image.White), truth.Crop(box))
            - Gains.Psnr(image.Grey.Crop(box), truth.Crop(box));
    }
}
