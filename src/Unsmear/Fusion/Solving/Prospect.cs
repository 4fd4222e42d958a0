using Unsmear.Blurs;
using Unsmear.Solvers;

namespace Unsmear.Fusion;

/// <summary>The error that Wiener's theory expects of a restoration, for a scene whose slope is white noise.</summary>
internal static class Prospect
{
    private const int Side = 128;

    /// <summary>The dB by which all rows should beat one take alone.</summary>
    public static double Gain(Rows rows, Take single, Lattice grid)
    {
        using Recycling scope = Recycling.Open();
        double detail = rows.Joint.Detail;
        double alone = Error([(single.BlurOn(grid), single.Conditions.Misfit)], detail);
        return 10
            * Math.Log10(
                alone
                    / Error(
                        [.. rows.All.Select(row => (rows.BlurOf(row.Members, grid), row.Conditions.Misfit))],
                        detail
                    )
            );
    }

    private static double Error((IConvolution Blur, double Misfit)[] pictures, double detail)
    {
        var known = Spectrum.OfGain(Side, Side, (fx, fy) => DirectSolver.Laplacian(fx, fy) / (float)(detail * detail));
        foreach ((IConvolution blur, double misfit) in pictures)
        {
            known.Set(known, blur.Response(Side, Side), (sum, gain) =>
                new ComplexLanes(sum.Re + (gain.Power / (float)(misfit * misfit)), Lanes.Zero)
            );
        }

        return Fft.Inverse(known.Map((sum, _, _) => new ComplexLanes(Lanes.One / sum.Re, Lanes.Zero)))[0, 0];
    }
}
