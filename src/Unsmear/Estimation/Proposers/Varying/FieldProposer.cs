using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers a smear that differs across the whole picture: as steps, or else as a smooth field.</summary>
internal sealed class FieldProposer : IProposer
{
    private const int LeadingPatches = 12;

    // Steps are looked for if this share of the patches shows a smear.
    private const double LeastCover = 0.4;

    public BlurKind Kind => BlurKind.Varying;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (context.Grid is not { } grid || !grid.Telling.Any())
        {
            return [];
        }

        (SmoothField Field, double[] Gains)? smooth = FieldFit.Find(grid);
        if (Steps(grid, smooth?.Field, context.Cancellation) is { } steps)
        {
            // A patch that lies across a cut is credited with whichever side it shows.
            double[] gains = grid.Gains(patch => SmearsIn(steps, patch.Box).Max(patch.GainOf));
            return [Offer(context, Rescaled.Segments(steps, context.GridFactor), Origin.Steps, gains)];
        }

        FieldBlur? blur = smooth?.Field.ToBlur(context.SpectrumSet.Image.Bounds, context.GridFactor);
        return blur is null || IsLine(blur) ? [] : [Offer(context, blur, Origin.Field, smooth!.Value.Gains)];
    }

    // A field that is the same everywhere has been offered already, as a line.
    private static bool IsLine(FieldBlur blur)
    {
        const double LeastChange = 0.5;
        Smear[] corners =
        [
            .. Enumerable.Range(0, 4).Select(i => blur.At(i % 2 * (blur.Width - 1), i / 2 * (blur.Height - 1)).Smear),
        ];
        return corners.All(corner => corner.DistanceTo(blur.Typical) < LeastChange);
    }

    private static SegmentBlur? Steps(PatchGrid grid, SmoothField? smooth, CancellationToken cancellation)
    {
        if (
            grid.Telling.Count() <= LeastCover * grid.Patches.Length
            || SegmentSearch.For(grid, cancellation) is not { } search
        )
        {
            return null;
        }

        (SegmentBlur rough, double cost) = search.Best();
        bool fitsBetter = rough.Segments.Count > 1 && (smooth is null || cost < search.CostOf(smooth));
        return fitsBetter && DividedSpectra.Refined(grid.Grey, rough) is { Segments.Count: > 1 } steps ? steps : null;
    }

    private static Candidate Offer(SearchContext context, VaryingBlur blur, Origin origin, double[] gains)
    {
        (PatchGrid grid, int factor) = (context.Grid!, context.GridFactor);
        Patch best = grid.Telling.MaxBy(patch => patch.Best.Gain)!;
        Patch[] leading =
        [
            .. grid
                .Patches.Zip(gains)
                .OrderByDescending(each => each.Second)
                .Take(LeadingPatches)
                .Select(each => each.First),
        ];
        double ripple = Work.Select(leading.Length, i => Math.Max(0, leading[i].RippleOf(SmearAt(leading[i].Centre))))
            .Sum();
        double gain = gains.Sum(),
            overLine = gain - Math.Max(0, context.LineGains.Sum());
        double[] diagnostics =
        [
            Math.Asinh(gain / 100),
            Math.Clamp(gain / grid.Telling.Sum(patch => patch.Best.Gain), -1, 1.5),
            gains.Count(each => each > 4) / (double)gains.Length,
            Math.Asinh(ripple / 30),
            Math.Asinh(overLine / 50),
            Math.Clamp(overLine / Math.Max(gain, 1), -1, 1),
            Math.Log(new LinearTrial(grid.Grey.Crop(best.Box), best.Best.Smear.ToBlur()).Overshoot + 0.02),
            PatchGrid.RefutingShare(gains),
        ];
        return new Candidate(blur, origin) { Diagnostics = diagnostics };

        Smear SmearAt((double X, double Y) place) =>
            blur.Field(new Box((int)place.X * factor, (int)place.Y * factor, 1, 1))[0, 0] * (1.0 / factor);
    }

    private static IEnumerable<Smear> SmearsIn(SegmentBlur steps, Box box)
    {
        SmearField field = steps.Field(box);
        return Enumerable
            .Range(0, 9)
            .Select(i => field[((i % 3) + 1) * box.Width / 4, ((i / 3) + 1) * box.Height / 4])
            .Distinct();
    }
}
