using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Places the rough cuts of segments or lanes along an axis, and measures each one's length in its own spectrum.
/// </summary>
internal static class StepRefinement
{
    private const int Reach = 14,
        Borrowed = 6,
        LongestSide = 512;

    // Neighbours whose lengths differ by less than this share are one.
    private const double SameLength = 0.05;

    public static Region? Refine(Plane grey, SegmentBlur rough)
    {
        bool inRows = rough.Axis.X == 0;
        Plane lines = inRows ? grey : grey.Transposed();
        List<int> cuts =
        [
            0,
            .. rough.Segments.Skip(1).Select(segment => Placed(lines, segment.Start)).Order().Distinct(),
            lines.Height,
        ];
        while (true)
        {
            var found = Work.Select(cuts.Count - 1, i => Measured(cuts[i], cuts[i + 1]));
            int needless = Enumerable
                .Range(1, found.Length - 1)
                .FirstOrDefault(i =>
                    Math.Abs(Math.Log(found[i].Smear.Length / found[i - 1].Smear.Length)) < SameLength
                    || cuts[i + 1] - cuts[i] < SpectrumSet.SmallestSide
                );
            if (needless > 0)
            {
                cuts.RemoveAt(needless);
                continue;
            }

            var steps = new SegmentBlur(
                found.Select(
                    (each, i) =>
                        new Segment(cuts[i], i + 1 < found.Length ? cuts[i + 1] : null, each.Smear.ToBlur().Length)
                        {
                            Uncertainty = Math.Round(each.FitQuality.Spread * each.Smear.Length, 3),
                        }
                ),
                rough.Angle,
                rough.AsLanes
            );
            return found.Length < 2
                ? null
                : new Region(RegionKind.Steps, steps, FitQuality.Typical([.. found.Select(each => each.FitQuality)]));
        }

        (Smear Smear, FitQuality FitQuality) Measured(int start, int end)
        {
            using Recycling scope = Recycling.Open();
            Box box = inRows ? new Box(0, start, grey.Width, end - start) : new Box(start, 0, end - start, grey.Height);
            box = box.Grown(Room(box.Width), Room(box.Height)).Within(grey.Bounds);
            Smear guess = Smear.Of(
                Math.Max(
                    SmearClasses.Shortest,
                    rough.Field(new Box((int)box.Middle.X, (int)box.Middle.Y, 1, 1))[0, 0].Length
                ),
                rough.Angle
            );
            return new LocalSpectrum(grey.Crop(box), null).Best(
                guess,
                LocalSpectrum.Around(guess, turned: false),
                smear => Smear.Of(smear.Length, rough.Angle)
            );
        }

        // A spectrum's window fades out at its ends, so a narrow segment may borrow a little of its neighbours.
        static int Room(int side) => side > LongestSide ? (LongestSide - side) / 2 : Borrowed;
    }

    // The picture jumps at a cut, as a smear never does. Where it does not, a cut that is off does least harm among the
    // blankest lines.
    private static int Placed(Plane lines, int rough)
    {
        const double ClearJump = 1.5;
        using Recycling scope = Recycling.Open();
        int[] places =
        [
            .. Enumerable
                .Range(rough - Reach, (2 * Reach) + 1)
                .Where(at => at >= SpectrumSet.SmallestSide && at < lines.Height - SpectrumSet.SmallestSide),
        ];
        if (places.Length == 0)
        {
            return rough;
        }

        double[] jumps = Array.ConvertAll(places, at =>
            Line(at)
                .Map(Line(at - 1), (a, b) => (a - b) * 3)
                .Map(Line(at + 1), Line(at - 2), (inner, a, b) => inner - a + b)
                .Mean(Lane.Abs)
        );
        return jumps.Max() > ClearJump * jumps.Order().ElementAt(3 * jumps.Length / 4)
            ? places[Array.IndexOf(jumps, jumps.Max())]
            : places.MinBy(at => Line(at + 3).Mean(Line(at - 4), (a, b) => Lane.Abs(a - b)));

        Plane Line(int at) => lines.Crop(0, at, lines.Width, 1).Gaussian(1.5);
    }
}
