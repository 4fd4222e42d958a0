using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Solvers;

namespace Unsmear.Estimation.Refinement;

/// <summary>A tile of a picture with its spectrum.</summary>
/// <param name="Box">The tile.</param>
/// <param name="Spectrum">Its spectrum.</param>
/// <param name="Centre">Where its detail is.</param>
internal sealed record Tile(Box Box, LocalSpectrum Spectrum, Smear Centre);

/// <summary>
/// Finds the bend that the paths of a whole field share, as when a rolling camera also swerves or slows.
/// </summary>
internal static class BendFit
{
    private const int Measurements = 10;

    // A typical measurement must gain this many nats over its straight smear, from a bend of at least this many pixels.
    private const double LeastGain = 3,
        LeastBend = 2;

    /// <summary>The bend, and what a typical tile gains from it; null if there is none.</summary>
    /// <param name="grey">The picture.</param>
    /// <param name="tiles">Its tiles, the most telling first.</param>
    /// <param name="field">The straight field.</param>
    public static (Smear Bend, double Gain)? Find(Plane grey, IEnumerable<Tile> tiles, SmoothField field)
    {
        Tile[] measurements = [.. tiles.Take(Measurements)];
        var fits = Work.Select(measurements.Length, i =>
            measurements[i].Spectrum.Bent(field.At(measurements[i].Centre), null)
        );
        Smear central = fits.Select(fit => fit.Bend)
            .MinBy(one => fits.Sum(other => Math.Max(0, other.Gain) * other.Bend.DistanceTo(one)));
        (Smear bend, double gain) = (
            Agreed(fits.Select(fit => (fit.Bend, fit.Gain)), central),
            fits.Select(fit => fit.Gain).Order().ElementAt(fits.Length / 2)
        );
        if (gain < LeastGain || bend.Length < LeastBend)
        {
            return null;
        }

        // Power cannot tell a bend from its opposite, but a restoration with the wrong one ripples more.
        return (
            ((Smear[])[bend, bend * -1]).MinBy(way =>
                Work.Select(measurements.Length, i => Ripples(measurements[i], fits[i].Smear, way)).Sum()
            ),
            gain
        );

        double Ripples(Tile tile, Smear smear, Smear way)
        {
            using Recycling scope = Recycling.Open();
            var path = new PathBlur(CurveModel.Kernel(CurveModel.ShapeOf(smear, way)));
            return Math.Log(CalmerBlend.Ripples(new LinearTrial(grey.Crop(tile.Box), path).Scene).Mean() + 1e-9);
        }
    }

    /// <summary>The mean of the bends that lie near one, each by what it gains.</summary>
    public static Smear Agreed(IEnumerable<(Smear Bend, double Gain)> fits, Smear near)
    {
        const double Reach = 0.4,
            Faint = 1e-3;
        (Smear sum, double total) = (near * Faint, Faint);
        foreach (
            (Smear bend, double gain) in fits.Where(fit =>
                fit.Gain > 0 && fit.Bend.DistanceTo(near) <= Reach * near.Length
            )
        )
        {
            (sum, total) = (sum + (bend.Like(near) * gain), total + gain);
        }

        return sum * (1 / total);
    }
}
