using Unsmear.Blurs;

namespace Unsmear.Preparation.Patterns;

/// <summary>
/// Looks at what is left once a pattern is taken off. Of a wall, a fence or a cloth that fills the picture, that is
/// nothing, or more of the same.
/// </summary>
internal static class Beneath
{
    private const int Side = 384;

    // A scene's detail has the first deviation, and the second share of the pattern's.
    private const double LeastDetail = 0.005,
        LeastShare = 0.12;

    // A scene grows less like itself with distance. What repeats grows this much more like itself again.
    private const float Repetition = 0.35f;

    /// <param name="plain">The picture without the pattern.</param>
    /// <param name="deviation">The pattern's deviation.</param>
    public static bool IsScene(Plane plain, double deviation)
    {
        using Recycling scope = Recycling.Open();
        Plane part = plain
                .Crop(new Box(plain.Width / 2, plain.Height / 2, 0, 0).Grown(Side, Side).Within(plain.Bounds))
                .Pooled(2),
            detail = part.Gaussian(1.5).Map(part.Gaussian(7), (fine, coarse) => fine - coarse);
        return detail.Deviation() > Math.Max(LeastDetail, LeastShare * deviation) && Likeness(detail) < Repetition;
    }

    // The most by which the autocorrelation at a lag passes that at half the lag, if that is positive.
    private static float Likeness(Plane detail)
    {
        (int across, int down) = (detail.Width / 3, detail.Height / 3);
        Spectrum spectrum = Fft.Forward(
            new Plane(FftSize.AtLeast(detail.Width + across, 2), FftSize.AtLeast(detail.Height + down, 2)).Paste(
                detail,
                0,
                0
            )
        );
        Plane lags = KernelShape.Unwrapped(
            Fft.Inverse(spectrum.Map((value, _, _) => new ComplexLanes(value.Power, Lanes.Zero))),
            across,
            down
        );
        float most = 0;
        for (int y = 0; y <= down; y++)
        {
            for (int x = -across; x <= across; x++)
            {
                most = Math.Max(most, lags[across + x, down + y] - Math.Max(0, lags[across + (x / 2), down + (y / 2)]));
            }
        }

        return most / lags[across, down];
    }
}
