using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Measures a rough field in tiles all over the picture, and fits a smooth field to them, one with depth, and one that
/// bends.
/// </summary>
internal static class FieldRefinement
{
    private const int MostTiles = 110,
        SmallestTile = 64,
        Rounds = 2;

    // In a large picture the tiles move apart rather than grow past this, unless the smear calls for it.
    private const int LargestTile = 400;

    // A tile's spectrum is right to about this many pixels, and this share of the length.
    private const double Pixels = 0.7,
        Share = 0.08;

    // A tile with a shorter smear than this shows none.
    private const double Shortest = 3;

    // More terms must cut the scatter to this share.
    private const double Improvement = 0.88;

    /// <param name="grey">The picture, in the light in which it is likelier to have been smeared.</param>
    /// <param name="rough">The field that the map shows.</param>
    /// <param name="map">The map.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static List<Candidate> Refine(Plane grey, SmoothField rough, SmearMap map, CancellationToken cancellation)
    {
        Box whole = grey.Bounds;
        double typical = Math.Max(4, rough.ToBlur(whole).Length);
        int spacing = (int)Math.Max(Math.Max(SmallestTile, 5 * typical), 2 * Math.Sqrt(whole.Area / MostTiles)),
            side = Math.Min(spacing, (int)Math.Max(LargestTile, 5 * typical));
        Box[] boxes = Array.FindAll(
            TexturedBoxes.Grid(
                whole,
                Math.Min(side, whole.Width),
                Math.Min(side, whole.Height),
                spacing / 2,
                spacing / 2
            ),
            box => rough.At(box.Middle).Length > Shortest
        );
        if (boxes.Length == 0)
        {
            return [];
        }

        Tile[] tiles = Work.Select(boxes.Length, i => new Tile(
            boxes[i],
            new LocalSpectrum(grey.Crop(boxes[i]), null),
            Patch.CentreOf(grey, boxes[i])
        ));
        var first = Work.Select(tiles.Length, i =>
        {
            (Smear expected, Smear read) = (Expected(rough, i), map.Likeliest(boxes[i]));
            return tiles[i]
                .Spectrum.Best(expected, [.. LocalSpectrum.Around(expected), read.Length > 0 ? read : expected]);
        });
        SmearSample[] samples =
        [
            .. tiles.Zip(first, (tile, found) => SampleOf(tile.Centre, found.Smear, found.FitQuality)),
        ];
        SmoothField field = Fitted(rough, samples);
        FitQuality[] said = [.. first.Select(each => each.FitQuality)];
        for (int round = 0; round < Rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            Work.Each(tiles.Length, i =>
            {
                if (field.At(boxes[i].Middle).Length > Shortest)
                {
                    (Smear place, Smear smear, said[i]) = StraightTile.Measure(
                        grey,
                        boxes[i].Grown(side / 5, side / 5),
                        field,
                        first[i].Smear
                    );
                    samples[i] = SampleOf(place, smear, said[i]);
                }
            });
            field = Fitted(field, samples);
        }

        // Where the tiles show no zeros, their fits have only wandered.
        field = FitQuality.Typical(said).Ripple > 0 ? field : rough;
        FitQuality fitQuality = FitQuality.Typical(said) with
        {
            Drift = tiles.Average(tile => rough.At(tile.Centre).DistanceTo(field.At(tile.Centre))) / typical,
        };
        List<Candidate> parts =
        [
            Offer(Origin.Field, field.ToBlur(whole), field, samples),
            Offer(Origin.Depth, new DepthFit(field, samples, whole, spacing / 2.0).ToBlur(), field, samples),
        ];
        if (
            BendFit.Find(
                grey,
                tiles.Zip(said).OrderByDescending(each => each.Second.Gain).Select(each => each.First),
                field
            )
            is not var (bend, gain)
        )
        {
            return parts;
        }

        (SmoothField bent, SmearSample[] chords) = (field, []);
        for (int round = 0; round < Rounds; round++)
        {
            var fits = Work.Select(tiles.Length, i => tiles[i].Spectrum.Bent(Expected(bent, i), bend));
            chords =
            [
                .. tiles.Zip(fits, (tile, fit) =>
                    new SmearSample(tile.Centre, fit.Smear, Math.Clamp(fit.Gain / gain, 0.1, 1))
                ),
            ];
            (bent, bend) = (Fitted(bent, chords), BendFit.Agreed(fits.Select(fit => (fit.Bend, fit.Gain)), bend));
        }

        fitQuality = fitQuality with { Margin = gain };
        return
        [
            .. parts,
            Offer(Origin.Bent, new DepthFit(bent, chords, whole, spacing / 2.0).ToBlur().WithBend(bend), bent, chords),
        ];

        Candidate Offer(Origin origin, FieldBlur blur, SmoothField smooth, SmearSample[] measured) =>
            new(blur, origin)
            {
                Diagnostics =
                [
                    .. fitQuality.Diagnostics,
                    ("tiles' scatter", Math.Log(SmearSample.Scatter(measured, smooth.At) + 0.01)),
                    (
                        "field's change",
                        Math.Log(
                            SmearSample.Scatter(
                                [.. measured.Select(each => each with { Smear = blur.Typical })],
                                smooth.At
                            ) + 0.01
                        )
                    ),
                ],
            };

        Smear Expected(SmoothField model, int i) =>
            model.At(tiles[i].Centre) is { Length: > Shortest } smear ? smear : rough.At(boxes[i].Middle);
    }

    // Zeros say more than direction does, and no tile is surer than a fiftieth of the length.
    private static SmearSample SampleOf(Smear place, Smear smear, FitQuality said)
    {
        const double TellingRipple = 10,
            LeastSpread = 0.02;
        double zeros = Math.Clamp(said.Ripple / TellingRipple, 0.05, 1),
            any = Math.Clamp(said.Gain / Patch.TellingGain, 1e-3, 1);
        return new SmearSample(place, smear, zeros * any / (1 + Math.Pow(said.Spread / LeastSpread, 2)));
    }

    private static SmoothField Fitted(SmoothField start, SmearSample[] samples)
    {
        const double Slack = 2.5;
        SmoothField affine = start
            .Refitted(samples, SmoothField.Affine, Slack * Pixels, Slack * Share)
            .Refitted(samples, SmoothField.Affine, Pixels, Share);
        SmoothField curved = affine.Refitted(samples, SmoothField.Quadratic, Pixels, Share);
        bool isBetter = SmearSample.Scatter(samples, curved.At) < Improvement * SmearSample.Scatter(samples, affine.At);
        return isBetter && samples.Length > 4 * SmoothField.Quadratic ? curved : affine;
    }
}
