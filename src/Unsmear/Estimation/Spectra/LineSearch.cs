using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// Finds the straight smears that explain a spectrum best: the cepstrum proposes, the likelihood decides.
/// </summary>
internal static class LineSearch
{
    /// <summary>
    /// The lens and the sensor blur every photograph this much, so a smaller fit only describes their softness.
    /// </summary>
    public const double Smallest = 2.8;

    // A code's cells are at most this large, and their zeros are at most this much filled. Their direction has this
    // many times the other's energy in its steps.
    private const double LargestCell = 24,
        CellFill = 0.5,
        CellSharpness = 2.5;

    private const int Dips = 8,
        Finalists = 3;

    private static readonly LineModel Model = new();

    /// <summary>The leading fits to the coarse sample, best first, all clearly different.</summary>
    public static List<SpectrumFit> Leading(SpectralView view)
    {
        List<Smear> dips = view.Cepstrum.Dips(Dips);
        List<SpectrumFit> fits = Screen(
            view,
            [
                .. dips,
                .. dips.Take(2).SelectMany(dip => (Smear[])[dip * 0.5, dip * 2]),
                .. Enumerable.Range(0, 4).Select(i => Smear.Of(4, 45 * i)),
            ]
        );

        // Even a wrong length finds the direction, from the spectrum's narrow ridge. Faint dips along it deserve a try.
        SpectrumFit trend = Trend(view.Coarse, Distinct(view, fits)[0]);
        Smear[] along = trend.Smear.Length < 2 ? [] : [.. Along(view, trend.Smear.Angle, 5), trend.Smear];
        return Best(view, [.. fits, .. Screen(view, along)]);
    }

    /// <summary>
    /// A smear softens its own direction. Clean zeros along the picture's sharpest one are the cells of a code, and
    /// then the smear lies across them. Null for any other fit.
    /// </summary>
    public static SpectrumFit? BeyondCells(SpectralView view, SpectrumFit fit)
    {
        Smear cell = fit.Smear;
        if (cell.Length is < Smallest or > LargestCell || fit.Fill > CellFill)
        {
            return null;
        }

        Smear unit = cell * (1 / cell.Length);
        return Change(unit.X, unit.Y) > CellSharpness * Change(-unit.Y, unit.X)
            ? Whittle.Fit(view.Coarse, Held(view, view.Cepstrum.BeyondCells(cell, view.Longest(cell.Angle + 90))), 6)
            : null;

        double Change(double x, double y) =>
            Recycling.Only(() => view.Tiles[0].Shifted(x, y)).Mean(view.Tiles[0], (a, b) => Lane.Square(a - b));
    }

    /// <summary>The best line at a stated angle, and near a stated length if there is a guess.</summary>
    public static SpectrumFit WithAngle(SpectralView view, double angle, double? guess = null)
    {
        var model = new DirectedModel(Smear.Of(1, angle));
        double[] lengths =
        [
            .. guess is { } near ? (double[])[near - 0.4, near + 0.4] : [],
            3,
            5,
            8,
            .. Along(view, angle, 8).SelectMany(dip => (double[])[dip.Length, dip.Length / 2]),
        ];
        SpectrumFit best = Work.Select(lengths.Length, i => Whittle.Fit(view.Coarse, view.Start(model, lengths[i]), 8))
            .MinBy(fit => fit.Cost)!;
        best = Whittle.Fit(view.Fine, best, 6);
        var smear = Smear.Of(Math.Abs(best.Shape[0]), angle);
        return best with { Model = Model, Shape = [smear.X, smear.Y] };
    }

    /// <summary>
    /// The best part of a known step. Only the lower frequencies are used, which a video's codec keeps, and every
    /// length is tried, since the codec also hides the cepstrum's dips.
    /// </summary>
    public static Smear Within(SpectralView view, Smear step)
    {
        const double Rung = 1.13;
        var model = new DirectedModel(Smear.Of(1, step.Angle));
        double longest = Math.Min(step.Length, view.Longest(step.Angle));
        double[] lengths =
        [
            Smallest,
            .. Enumerable
                .InfiniteSequence(0, 1)
                .Select(i => longest / Math.Pow(Rung, i))
                .TakeWhile(length => length > Smallest),
            .. Along(view, step.Angle, 4).Select(dip => dip.Length),
        ];
        SpectrumFit best = Work.Select(lengths.Length, i => Whittle.Fit(view.Low, view.Start(model, lengths[i]), 8))
            .MinBy(fit => fit.Cost)!;
        return view.Periodogram.Unbiased(Smear.Of(Math.Abs(Whittle.Fit(view.Low, best, 8).Shape[0]), step.Angle));
    }

    /// <summary>The best line of a stated length.</summary>
    public static SpectrumFit WithLength(SpectralView view, double length)
    {
        int steps = Math.Max(12, (int)(2 * Math.PI * length));
        Smear[] around =
        [
            .. view.Cepstrum.DipsAmong(
                [.. Enumerable.Range(0, steps).Select(i => Smear.Of(length, 180.0 * i / steps))],
                6
            ),
        ];
        SpectrumFit[] free = [.. Leading(view).Take(1), .. Screen(view, around)];
        SpectrumFit best = Work.Select(free.Length, i => Held(view, Smear.Of(length, free[i].Smear.Angle)))
            .MinBy(fit => fit.Cost)!;
        SpectrumFit turned = Whittle.Fit(view.Fine, best, 6);
        return turned.Smear.DistanceTo(best.Smear) < 2 ? turned : Whittle.Fit(view.Fine, best, 6, holdShape: true);
    }

    /// <summary>
    /// The best fit with the ripples left out: how much of a fit's merit is mere direction and softness.
    /// </summary>
    public static SpectrumFit Trend(FrequencySample sample, SpectrumFit fit) =>
        Whittle.Fit(sample, fit.WithFill(0.999), 8, holdFill: true);

    private static SpectrumFit Held(SpectralView view, Smear smear) =>
        Whittle.Fit(view.Coarse, view.Start(Model, smear.X, smear.Y), 5, holdShape: true);

    private static IEnumerable<Smear> Along(SpectralView view, double angle, int count) =>
        view.Cepstrum.DipsAmong(
            [
                .. Enumerable
                    .Range(6, Math.Max(1, (int)(2 * view.Longest(angle)) - 10))
                    .Select(i => Smear.Of(i / 2.0, angle)),
            ],
            count
        );

    private static List<SpectrumFit> Screen(SpectralView view, Smear[] smears) =>
        [
            .. Work.Select(smears.Length, i => Whittle.Fit(view.Coarse, view.Start(Model, smears[i].X, smears[i].Y), 4))
                .OrderBy(fit => fit.Cost),
        ];

    private static List<SpectrumFit> Best(SpectralView view, IEnumerable<SpectrumFit> fits)
    {
        List<SpectrumFit> finalists = Distinct(view, fits);
        return Distinct(view, Work.Select(finalists.Count, i => Whittle.Fit(view.Coarse, finalists[i], 12)));
    }

    // A fit that has run far past what the tiles can show has no zeros left: it describes lines in the scene, such as
    // rails.
    private static List<SpectrumFit> Distinct(SpectralView view, IEnumerable<SpectrumFit> fits)
    {
        var kept = new List<SpectrumFit>();
        foreach (
            SpectrumFit fit in fits.OrderBy(fit =>
                    fit.Smear.Length < Smallest || fit.Smear.Length > 1.5 * view.Longest(fit.Smear.Angle)
                )
                .ThenBy(fit => fit.Cost)
        )
        {
            if (kept.Count < Finalists && kept.All(other => other.Smear.DistanceTo(fit.Smear) > 1.5))
            {
                kept.Add(fit);
            }
        }

        return kept;
    }

    /// <summary>A line whose direction is fixed, by its length.</summary>
    private sealed class DirectedModel(Smear unit) : IBlurModel
    {
        public Lanes Gain(ReadOnlySpan<float> shape, float fill, in FrequencySample.Group group, Span<Lanes> slopes)
        {
            Span<Lanes> free = stackalloc Lanes[3];
            Lanes gain = Model.Gain([(float)unit.X * shape[0], (float)unit.Y * shape[0]], fill, group, free);
            (slopes[0], slopes[1]) = ((free[0] * (float)unit.X) + (free[1] * (float)unit.Y), free[2]);
            return gain;
        }
    }
}
