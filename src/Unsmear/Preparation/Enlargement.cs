using Unsmear.Imaging;

namespace Unsmear.Preparation;

/// <summary>A small picture that was enlarged, as by a player's zoom.</summary>
internal sealed class Enlargement : IWrapping
{
    // How clearly a grid must show: by itself, beside the same on the other axis, and if the other axis has none.
    private const double Clear = 0.26,
        Faint = 0.08,
        Alone = 0.55;

    // Pixels that are not square are stretched by up to this factor.
    private const double MostStretch = 1.5;

    // The mean misfit that rounding leaves, and the most that a later compression may.
    private const double Rounded = 0.4 * Sheet.Level,
        Compressed = 2 * Sheet.Level;

    private const int SmallestSide = 48,
        Batches = 4,
        LongestLine = 768,
        Padding = 4,
        TrialSide = 256;

    private readonly Sheet outer;
    private readonly Grid grid;

    private Enlargement(Sheet outer, Grid grid)
    {
        (this.outer, this.grid) = (outer, grid);
        Plane? seen = outer.Seen is null
            ? null
            : grid.Reduced(outer.Seen).Map(share => Lane.OneWhere(Lane.Above(share, 0.9f)));
        Inner = outer.With(Array.ConvertAll(outer.Colours, grid.Reduced), seen);
    }

    public Noticed Name => Noticed.Enlarged;

    public Sheet Inner { get; }

    public Placement Placement => grid.Placement;

    public static Enlargement? Find(Sheet sheet)
    {
        Plane main = sheet.Main;
        if (
            Math.Min(main.Width, main.Height) < SmallestSide
            || (sheet.IsHasty && new MirrorSpectrum(main, false, 1, 128, 1).Peaks().Strongest.Strength < 1.5 * Clear)
        )
        {
            return null;
        }

        GridPeaks[] peaks = Work.Select(2, axis =>
            new MirrorSpectrum(main, axis == 1, Batches, LongestLine, 1).Peaks()
        );
        (double Frequency, double Strength)[] found =
        [
            .. peaks.Select(
                (each, axis) => RepeatsOf(main, axis == 1) is { } frequency ? (frequency, 1) : each.Strongest
            ),
        ];
        (double strongest, double strength) = found.MaxBy(each => each.Strength);
        if (strength < Clear)
        {
            return null;
        }

        Stretch?[] axes = [AxisOf(0), AxisOf(1)];
        bool isAlone = axes.Contains(null);
        return
            (isAlone && strength < Alone)
            || Fitted(sheet, new Placement(axes[0] ?? new(1, 0), axes[1] ?? new(1, 0)), isAlone) is not { } grid
            ? null
            : new Enlargement(sheet, grid);

        Stretch? AxisOf(int axis)
        {
            // Along a smear the grid is faint, and that of the small picture's blocks may be all that shows.
            (double own, double clarity) = found[axis];
            bool isAlike = peaks[axis].At(strongest) > Math.Max(Faint, clarity / 2);
            double? rough =
                !isAlike && clarity > Clear && Math.Abs(Math.Log(own / strongest)) < Math.Log(MostStretch) ? own
                : isAlike || clarity > 2 * Faint ? strongest
                : null;
            return rough is null
                ? null
                : Snapped(
                    new MirrorSpectrum(main, axis == 1, Batches, 4 * LongestLine, Padding),
                    1 / rough.Value,
                    axis == 1 ? main.Height : main.Width
                );
        }
    }

    // Only the change is enlarged, so whatever the filter does not explain stays as it was.
    public Plane[] PutBack(Func<Sheet, Plane[]> restore) =>
        [
            .. restore(Inner)
                .Select(
                    (restored, channel) =>
                        Recycling.Only(() =>
                            grid.Enlarged(
                                    restored.Map(Inner.Colours[channel], (now, was) =>
                                        Lane.Min(now, Lane.Max(was, 1)) - was
                                    )
                                )
                                .Map(outer.Colours[channel], (change, v) => v + change)
                        )
                ),
        ];

    // Pixels that were only repeated mirror at many frequencies, but they can be counted: the share of the lines that
    // are new.
    private static double? RepeatsOf(Plane plane, bool down)
    {
        const int Samples = 32;
        (int along, int across) = down ? (plane.Height, plane.Width) : (plane.Width, plane.Height);
        int[] changes = [.. Enumerable.Range(1, along - 1).Where(IsNew)];
        if (changes.Length < 16)
        {
            return null;
        }

        double period = (changes[^1] - changes[0]) / (changes.Length - 1.0);
        return period > 1.12 && changes.Zip(changes[1..]).All(run => Math.Abs(run.Second - run.First - period) < 1)
            ? 1 / period
            : null;

        bool IsNew(int line)
        {
            for (int i = 0, at = across / (2 * Samples); i < Samples; i++, at = ((2 * i) + 1) * across / (2 * Samples))
            {
                if (down ? plane[at, line] != plane[at, line - 1] : plane[line, at] != plane[line - 1, at])
                {
                    return true;
                }
            }

            return false;
        }
    }

    // Most programs fit a whole number of pixels between the picture's edges.
    private static Stretch Snapped(MirrorSpectrum spectrum, double rough, int length)
    {
        Stretch grid = spectrum.GridNear(rough, Padding * Math.Clamp(1 + (length / LongestLine), 1, 4));
        (double first, double last) = (grid.Inverse.Of(0), grid.Inverse.Of(length));
        return Math.Abs(first) < 0.08 && Math.Abs(Math.IEEERemainder(last, 1)) < 0.08
            ? new Stretch(length / Math.Round(last), 0)
            : grid;
    }

    // The filter that explains a part of the picture best. A code or a pattern has a grid too, but its noise and its
    // smear do not follow it.
    private static Grid? Fitted(Sheet sheet, Placement placement, bool mustBeExact)
    {
        Box whole = sheet.Bounds,
            box = new Box(whole.Width / 2, whole.Height / 2, 0, 0).Grown(TrialSide / 2, TrialSide / 2).Within(whole);
        Plane part = sheet.Main.Crop(box);
        Placement local = placement.Then(new Placement(new Stretch(1, -box.X), new Stretch(1, -box.Y)));
        var fits = Work.Select(Interpolation.Filters.Count, i =>
        {
            using Recycling scope = Recycling.Open();
            var trial = new Grid(Interpolation.Filters[i], local, part.Bounds);
            Plane small = trial.Reduced(part);
            return (
                Filter: Interpolation.Filters[i],
                Misfit: trial.Enlarged(small).Mean(part, (a, b) => Lane.Abs(a - b)),
                Noise: Grain.Noise(small)
            );
        });
        var best = fits.MinBy(fit => fit.Misfit);
        bool hasOwnGrain = sheet.Noise > Math.Max(0.55 * Sheet.Level, 0.3 * best.Noise);
        var grid = new Grid(best.Filter, placement, whole);
        return
            grid.IsLargeEnough && (best.Misfit < Rounded || (best.Misfit < Compressed && !hasOwnGrain && !mustBeExact))
            ? grid
            : null;
    }

    // The small picture is the pixels whose middles lie within the large one.
    private sealed class Grid
    {
        private readonly Interpolation across,
            down;

        public Grid(Func<double, double> filter, Placement placement, Box large)
        {
            Placement = new Placement(Nearest(placement.Across), Nearest(placement.Down));
            Box small = Placement.Inverse.Of(large);
            across = new Interpolation(filter, Placement.Across, Math.Max(1, small.Right), large.Width);
            down = new Interpolation(filter, Placement.Down, Math.Max(1, small.Bottom), large.Height);
            IsLargeEnough = Math.Min(small.Right, small.Bottom) >= 16;

            static Stretch Nearest(Stretch stretch) =>
                stretch with
                {
                    Start = Math.IEEERemainder(stretch.Start, stretch.Factor),
                };
        }

        public Placement Placement { get; }

        public bool IsLargeEnough { get; }

        public Plane Reduced(Plane large) =>
            Recycling.Only(() => across.Reduced(down.Reduced(large).Transposed()).Transposed());

        public Plane Enlarged(Plane small) => down.Enlarged(across.Enlarged(small.Transposed()).Transposed());
    }
}
