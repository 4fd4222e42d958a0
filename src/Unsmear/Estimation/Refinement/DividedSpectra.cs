using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Measures each segment from its own spectrum (Sizikov, Dovgan and Lavrov's "divided spectra"), and places the cuts
/// exactly.
/// </summary>
internal static class DividedSpectra
{
    // A cut jumps by this factor more than the columns beside it.
    private const double ClearJump = 1.1;

    // The fit's standard error is about half the true one, since the scene is not quite Gaussian.
    private const double Optimism = 2;

    // A segment stays only if its length differs from its neighbours' by this much, and fits it by so many nats better.
    private const double SameLength = 0.7,
        LeastMargin = 5;

    // A blank or soft part of a uniform smear fits many lengths, so a vague or zero length must win by far more.
    private const double VagueMargin = 100;

    // A rough cut lies within this many pixels of the true one.
    private const int CutReach = 14,
        SlantingCutReach = 40;

    /// <summary>The blur with a length for every segment that had none.</summary>
    public static SegmentBlur Completed(Plane grey, SegmentBlur blur) =>
        new(
            blur.Segments.Select(segment =>
                segment.Length is not null ? segment
                : new Part(grey, blur, segment).Segment is { Length: not null } measured ? measured
                : throw new UnsmearException(
                    ErrorCode.Mismatch,
                    $"The segment {segment} is too narrow to measure; state its length."
                )
            ),
            blur.Angle,
            blur.AsLanes
        );

    /// <summary>
    /// Rough segments with their cuts and lengths refined, less those that their own spectra do not bear out.
    /// </summary>
    public static SegmentBlur Refined(Plane grey, SegmentBlur rough)
    {
        List<Segment> segments = [.. rough.Segments];
        List<double> jumps = [double.PositiveInfinity];
        for (int i = 1; i < segments.Count; i++)
        {
            (int cut, double jump) = ExactCut(grey, rough, segments[i - 1], segments[i]);
            (segments[i - 1], segments[i]) = (segments[i - 1] with { End = cut }, segments[i] with { Start = cut });
            jumps.Add(jump);
        }

        List<Part> parts = [.. Work.Select(segments.Count, i => new Part(grey, rough, segments[i]))];
        while (parts.Count > 1)
        {
            double[] margins = Work.Select(parts.Count, i =>
                parts[i].MarginOver(parts.Where((_, j) => Math.Abs(i - j) == 1))
            );
            int weakest = Array.IndexOf(margins, margins.Min());
            if (margins[weakest] > LeastMargin)
            {
                break;
            }

            // Of its two cuts, the one where the picture jumps less is the false one.
            int cut =
                weakest == 0 || (weakest + 1 < parts.Count && jumps[weakest + 1] < jumps[weakest])
                    ? weakest + 1
                    : weakest;
            parts[cut - 1] = new Part(
                grey,
                rough,
                parts[cut - 1].Segment with
                {
                    End = parts[cut].Segment.End,
                    Length = parts[cut == weakest ? cut - 1 : cut].Segment.Length,
                }
            );
            parts.RemoveAt(cut);
            jumps.RemoveAt(cut);
        }

        return new SegmentBlur(parts.Select(part => part.Segment), rough.Angle, rough.AsLanes);
    }

    /// <summary>
    /// The box around a segment, and for an oblique one a window that picks it out; null if it is too small for a
    /// spectrum.
    /// </summary>
    public static (Box Box, Plane? Mask)? PartOf(Box whole, SegmentBlur blur, Segment segment)
    {
        const int LongestSide = 1024,
            Taper = 24;
        Smear axis = blur.Axis;
        int end = segment.End ?? int.MaxValue / 2;
        Box box = (
            axis.Y == 0 ? whole with { X = segment.Start, Width = end - segment.Start }
            : axis.X == 0 ? whole with { Y = segment.Start, Height = end - segment.Start }
            : whole
        ).Within(whole);
        if (Math.Min(box.Width, box.Height) < SpectrumSet.SmallestSide)
        {
            return null;
        }

        if (axis.X * axis.Y == 0)
        {
            return (
                box.Grown(-Math.Max(0, box.Width - LongestSide) / 2, -Math.Max(0, box.Height - LongestSide) / 2),
                null
            );
        }

        float start = segment.Start <= blur.Origin ? blur.Origin - Taper : segment.Start;
        Plane mask = blur.Positions(box)
            .Map(position =>
                Square(LaneMath.SinPi(Clamp(Min(position - Of(start), Of(end) - position) / (2 * Taper), 0, 0.5f)))
            );
        return mask.Mean() * mask.Area < 1000 ? null : (box, mask);
    }

    // Either side of a cut is a different average of the scene, so the picture jumps there, as a smear never does.
    private static (int Cut, double Jump) ExactCut(Plane grey, SegmentBlur blur, Segment before, Segment after)
    {
        using Recycling scope = Recycling.Open();
        Smear axis = blur.Axis;
        int reach = axis.X * axis.Y == 0 ? CutReach : SlantingCutReach,
            farthest = (int)((Math.Max(axis.X, 0) * grey.Width) + (Math.Max(axis.Y, 0) * grey.Height));
        int first = Math.Max(before.Start + 4, after.Start - reach),
            last = Math.Min((after.End ?? farthest) - 4, after.Start + reach);
        if (last - first < 6 || Band(grey, axis, first - 2, last - first + 4) is not { } band)
        {
            return (after.Start, 1);
        }

        double[] jumps =
        [
            .. Enumerable
                .Range(0, last - first + 1)
                .Select(y =>
                {
                    Plane step = Row(y + 2)
                        .Map(Row(y + 1), (a, b) => (a - b) * 3)
                        .Map(Row(y + 3), Row(y), (inner, a, b) => inner - a + b)
                        .Gaussian(1.5);
                    return (blur.AsLanes ? step.Map(step.Gaussian(8), (fine, coarse) => fine - coarse) : step).Mean(v =>
                        Sqrt(Abs(v))
                    );
                }),
        ];
        double[] peaks =
        [
            .. jumps.Select(
                (jump, i) => jump / (jumps.Where((_, j) => Math.Abs(i - j) is >= 2 and <= 6).Average() + 1e-9)
            ),
        ];
        int best = Array.IndexOf(peaks, peaks.Max());
        return peaks[best] > ClearJump ? (first + best, peaks[best]) : (after.Start, peaks[best]);

        Plane Row(int y) => band.Crop(0, y, band.Width, 1);
    }

    // So many lines across the axis, from this position on, as rows; null if little of them lies in the picture.
    private static Plane? Band(Plane grey, Smear axis, int start, int count)
    {
        int farthest = grey.Width + grey.Height;
        int[] places =
        [
            .. Enumerable
                .Range(-farthest, 2 * farthest)
                .Where(place => IsInside(At(0, place)) && IsInside(At(count - 1, place))),
        ];
        if (places.Length < SpectrumSet.SmallestSide)
        {
            return null;
        }

        var band = Plane.Unset(places.Length, count);
        Work.Each(count, line =>
        {
            for (int i = 0; i < places.Length; i++)
            {
                (double x, double y) = At(line, places[i]);
                band[i, line] = grey.Sample(x - 0.5, y - 0.5);
            }
        });
        return band;

        (double X, double Y) At(int line, int place) =>
            (
                ((start + line + 0.5) * axis.X) - ((place + 0.5) * axis.Y),
                ((start + line + 0.5) * axis.Y) + ((place + 0.5) * axis.X)
            );

        bool IsInside((double X, double Y) point) =>
            point.X > 0 && point.Y > 0 && point.X < grey.Width && point.Y < grey.Height;
    }

    /// <summary>A segment with its spectrum, and with its length measured if it is wide enough.</summary>
    private sealed class Part
    {
        private readonly SpectralView? view;
        private readonly double angle;

        public Part(Plane grey, SegmentBlur blur, Segment segment)
        {
            // The later fits need only the view's sample, so its planes may go.
            using Recycling scope = Recycling.Open();
            (Segment, angle) = (segment, blur.Angle);
            if (PartOf(grey.Bounds, blur, segment) is var (box, mask))
            {
                view = new SpectralView([grey.Crop(box)], mask, budget: 600);
                SpectrumFit fit = LineSearch.WithAngle(view, angle, segment.Length);
                Segment = segment with
                {
                    Length = fit.Smear.Length < 2 ? 0 : view.Periodogram.Unbiased(fit.Smear).ToBlur().Length,
                    Uncertainty = Math.Round(Math.Min(Optimism * fit.Spread, Limits.BlurSize), 3),
                };
            }
        }

        public Segment Segment { get; }

        /// <summary>By how many nats its own length fits it better than any of the others'.</summary>
        public double MarginOver(IEnumerable<Part> others) =>
            view is null || view.Longest(angle) < 0.9 * others.Append(this).Average(part => part.Segment.Length!.Value)
                ? double.MinValue
                : others.Min(other =>
                    Math.Abs(other.Segment.Length!.Value - Segment.Length!.Value) < SameLength
                        ? 0
                        : CostOf(other.Segment.Length.Value) - CostOf(Segment.Length.Value)
                ) - (Segment.Uncertainty > 1 || Segment.Length == 0 ? VagueMargin : 0);

        private double CostOf(double length)
        {
            var smear = Smear.Of(length, angle);
            SpectrumFit start = view!
                .Start(new LineModel(), smear.X, smear.Y)
                .WithFill(Math.Min(0.9, 0.03 + view.Periodogram.WindowFill(smear)));
            return Whittle.Fit(view.Coarse, start, 6, holdShape: true, holdFill: true).Cost;
        }
    }
}
