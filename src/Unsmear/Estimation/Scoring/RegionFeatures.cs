using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>
/// Gathers what <see cref="RegionScorer"/> is told of a part: what both networks saw, and what a trial restoration of
/// its luma shows.
/// </summary>
internal static class RegionFeatures
{
    private const int TrialSide = 224,
        FieldTrials = 3;
    private const double LeastMisfit = 0.008;

    public static float[] Extract(MaskedImage image, MapSet maps, Region part, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        (Smear smear, FitQuality said) = (part.Blur.Typical, part.FitQuality);
        (Box box, double area) = part.Shape is { } shape ? (shape.Box, shape.Area) : (image.Bounds, image.Bounds.Area);
        double[] facts =
        [
            .. Enum.GetValues<RegionKind>().Select(kind => kind == part.Kind ? 1.0 : 0),
            image.IsColour ? 1 : 0,
            Math.Log(smear.Length + 0.5),
            Math.Log(Math.Min(area, 2e5)),
            area / box.Area,
            area / image.Bounds.Area,
            Math.Log(Math.Min(Extent(box, smear), 40)),
            said.Inside,
            said.Vagueness,
            Math.Log(said.Scatter + 0.01),
            Math.Log(said.Drift + 0.03),
            Math.Log(said.Spread + 0.002),
            said.Fill,
            Math.Asinh(said.Gain / 10),
            Math.Asinh(said.Ripple / 5),
            Math.Asinh(said.Margin / 3),
            .. Readings(maps.For(smear), part, box),
            maps.MovingShare,
            .. Trials(image, part, cancellation),
        ];
        return Array.ConvertAll(facts, value => double.IsFinite(value) ? (float)value : float.NaN);
    }

    // How many smears long it is, along the smear.
    private static double Extent(Box box, Smear smear) =>
        1 / (Math.Max(Math.Abs(smear.X) / box.Width, Math.Abs(smear.Y) / box.Height) + 1e-3);

    // The map's chance of the part's smear and of none, within it, around it and far from it. Flat cells have little
    // say.
    private static double[] Readings(SmearMap map, Region part, Box box)
    {
        int rim = 4 * map.Cell;
        (double[] same, double[] still, double[] weights) = (new double[3], new double[3], [1e-3, 1e-3, 1e-3]);
        Plane? chances = part.Shape is null ? null : map.ChanceOf(part.Shape.Smear);
        var varying = part.Blur as VaryingBlur;
        foreach (
            (int x, int y) in map.CellsIn(new Box(0, 0, int.MaxValue / 2, int.MaxValue / 2))
                .Where(cell => chances is not null || (cell.X % 3 == 1 && cell.Y % 3 == 1))
        )
        {
            Smear place = map.PlaceOf(x, y);
            bool isInside = part.Shape?.Covers(place) != false;
            int zone =
                isInside ? 0
                : box.Grown(rim, rim).Holds(place) ? 1
                : 2;
            double chance = chances?[x, y]
                ?? map.ChanceOf(varying!.Field(new Box((int)place.X, (int)place.Y, 1, 1))[0, 0], x, y);
            (same[zone], still[zone]) = (
                same[zone] + (chance * map.Detail[x, y]),
                still[zone] + (map.Still[x, y] * map.Detail[x, y])
            );
            weights[zone] += map.Detail[x, y];
        }

        return [.. same.Zip(weights, Mean), .. still.Zip(weights, Mean)];

        static double Mean(double sum, double weight) => weight < 0.01 ? double.NaN : sum / weight;
    }

    private static double[] Trials(MaskedImage image, Region part, CancellationToken cancellation)
    {
        Box whole =
            part.Kind == RegionKind.Thing
                ? ObjectSolver.Window(((ObjectsBlur)part.Blur).Objects[0], image.Bounds)
                : image.Bounds;
        int side = Math.Max(
            part.Kind == RegionKind.Thing ? TrialSide : 2 * TrialSide / 3,
            (int)(5 * part.Blur.Typical.Length)
        );
        Plane grey = image.Grey.Crop(whole);
        double[][] trials =
        [
            .. TexturedBoxes
                .Find(grey, side, part.Kind == RegionKind.Thing ? 1 : FieldTrials)
                .Select(box =>
                    Trial(
                        image.With([grey.Crop(box)], null),
                        Rescaled.Part(part.Blur, box.Moved(whole.X, whole.Y), 1),
                        image.IsColour,
                        cancellation
                    )
                ),
        ];
        return [.. trials[0].Select((_, i) => trials.Average(trial => trial[i]))];
    }

    private static double[] Trial(MaskedImage part, Blur blur, bool linearLight, CancellationToken cancellation)
    {
        Plane before = part.Grey;
        double noise = Math.Max(Grain.Noise(before), part.Rounding),
            contrast = before.Deviation() + 1e-3;
        var statistics = new Statistics(noise, double.Hypot(noise, LeastMisfit), Statistics.UsualDetail, linearLight);
        Plane after = blur.ChangesNothing
            ? before
            : SceneSolver
                .Solve(part, blur, statistics, new RestoreOptions { Quality = Quality.Fast }, default, cancellation)[0]
                .Map(v => v / part.White);
        Plane changed = before.Map(after, (was, now) => OneWhere(Above(Abs(now - was), 1e-5f))),
            clipped = after.Map(v => Clamp(v, 0, 1));
        (SharpnessMeasures was, SharpnessMeasures now, double share) = (
            SharpnessMeasures.Of(before),
            SharpnessMeasures.Of(clipped),
            changed.Mean() + 0.01
        );
        (float least, float greatest) = before.Range();
        Plane step = clipped.Map(before, (a, b) => a - b);
        return
        [
            Math.Log(noise),
            Math.Log(contrast),
            1 - before.ShareBelow(0.97f),
            was.Sparsity,
            was.Peakedness,
            (now.Sparsity - was.Sparsity) / share,
            (now.Ripples - was.Ripples) / share,
            (now.Peakedness - was.Peakedness) / share,
            Size(step),
            Size(step.Gaussian(1.2)),
            Size(after.Map(v => v - Clamp(v, least, greatest))),
            Size(after.Map(clipped, (a, b) => a - b)),
            Math.Log(1e-3 + Math.Sqrt(before.GradientEnergy().MeanProduct(changed) / share)),
        ];

        double Size(Plane plane) => Math.Log(1e-3 + Math.Sqrt(plane.MeanProduct(plane) / share));
    }
}
