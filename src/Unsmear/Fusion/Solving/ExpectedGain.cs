using Unsmear.Blurs;

namespace Unsmear.Fusion;

/// <summary>The error that Wiener's theory expects of a restoration, for a scene whose slope is white noise.</summary>
internal static class ExpectedGain
{
    private const int Side = 128;

    /// <summary>The dB by which all rows should beat one frame alone.</summary>
    public static double Gain(Rows rows, SourceFrame single, Lattice grid)
    {
        using Recycling scope = Recycling.Open();
        double detail = rows.Joint.Detail;
        double alone = Error([(single.BlurOn(grid), single.Statistics.Misfit)], detail);
        return 10
            * Math.Log10(
                alone
                    / Error(
                        [.. rows.All.Select(row => (rows.BlurOf(row.Members, grid), row.Statistics.Misfit))],
                        detail
                    )
            );
    }

    private static double Error((IConvolution Blur, double Misfit)[] pictures, double detail)
    {
        var known = Spectrum.OfGain(Side, Side, (fx, fy) => Laplacian.At(fx, fy) / (float)(detail * detail));
        foreach ((IConvolution blur, double misfit) in pictures)
        {
            known.Set(known, blur.Response(Side, Side), (sum, gain) =>
                new ComplexLanes(sum.Re + (gain.Power / (float)(misfit * misfit)), Lanes.Zero)
            );
        }

        return Fft.Inverse(known.Map((sum, _, _) => new ComplexLanes(Lanes.One / sum.Re, Lanes.Zero)))[0, 0];
    }
}
