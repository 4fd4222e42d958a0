using Unsmear.Blurs;
using Unsmear.Metrics;

namespace Unsmear.Classic;

/// <summary>
/// Cai's estimator (2003, sections 3 and 4). Points leave parallel traces, so the commonest direction of the Hough
/// lines through Canny's edges is the motion's. The slope along it is the scene less a shifted copy, so the shift at
/// which it best matches its own negative is the length. Strong lines in the scene itself can outvote the traces.
/// </summary>
internal static class WaveEstimator
{
    private const int Directions = 180;

    public static LineBlur Find(Plane grey, double? statedAngle)
    {
        double angle = statedAngle ?? Direction(CannyEdges.Of(grey), grey.Bounds);

        // The histogram is good to a degree or two, which over a long smear is more than the match's own width.
        double[] angles = statedAngle is null ? [.. Enumerable.Range(-8, 17).Select(i => angle + (0.5 * i))] : [angle];
        Plane lags = SlopeCorrelation(grey, angle);
        var best = (
            from degrees in angles
            from step in Enumerable.Range(12, Math.Max(1, (2 * Math.Min(Math.Max(grey.Width, grey.Height), 600)) - 12))
            let smear = Smear.Of(step / 4.0, degrees)
            where Math.Abs(smear.X) < 0.4 * grey.Width && Math.Abs(smear.Y) < 0.4 * grey.Height
            select (Length: step / 4.0, Angle: degrees, Match: At(lags, smear))
        )
            .DefaultIfEmpty()
            .MinBy(each => each.Match);
        return new LineBlur(best.Length, best.Angle);
    }

    // Votes are squared so that long lines count, and taken over what scattered points would give, since a picture is
    // longer some ways than others.
    private static double Direction(List<(int X, int Y)> edges, Box bounds)
    {
        double[] histogram = Work.Select(Directions, step =>
        {
            var along = Smear.Of(1, 180.0 * step / Directions);
            int offset = bounds.Width + bounds.Height;
            var votes = new Plane((2 * offset) + 2, 1);
            foreach ((int x, int y) in edges)
            {
                double place = offset + (y * along.X) - (x * along.Y);
                votes[(int)place, 0] += (float)(1 - (place % 1));
                votes[(int)place + 1, 0] += (float)(place % 1);
            }

            return votes
                .Gaussian(1)
                .Mean(votes.Gaussian(4), (line, around) => Lane.Square(line - around) / (around + Lanes.One));
        });
        double[] smooth =
        [
            .. histogram.Select(
                (_, i) =>
                    Enumerable
                        .Range(-4, 9)
                        .Sum(turn =>
                            (5 - Math.Abs(turn)) * Math.Log(1e-12 + histogram[(i + turn + Directions) % Directions])
                        )
            ),
        ];
        return 180.0 * Array.IndexOf(smooth, smooth.Max()) / Directions;
    }

    private static Plane SlopeCorrelation(Plane grey, double angle)
    {
        Plane slope = WaveResidual.Slope(grey.Gaussian(0.8), Smear.Of(1, angle));
        Spectrum spectrum = Fft.Forward(
            new Plane(FftSize.AtLeast(grey.Width * 3 / 2, 2), FftSize.AtLeast(grey.Height * 3 / 2, 2)).Paste(
                slope,
                0,
                0
            )
        );
        return Fft.Inverse(spectrum.Set(spectrum, (value, _, _) => new ComplexLanes(value.Power, Lanes.Zero)));
    }

    private static double At(Plane lags, Smear lag) =>
        lags.WrappedWindow((int)Math.Floor(lag.X) - 1, (int)Math.Floor(lag.Y) - 1, 4, 4)
            .Sample(1 + lag.X - Math.Floor(lag.X), 1 + lag.Y - Math.Floor(lag.Y));
}
