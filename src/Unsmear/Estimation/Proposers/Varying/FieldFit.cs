using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Fits a smooth field to the patches' smears. Quadratic terms are added where they earn their place.
/// </summary>
internal static class FieldFit
{
    // A patch's spectrum measures a smear to about this share of its length.
    private const double Share = 0.02;

    /// <summary>The best field, and what each patch gains from it; null if too few patches show a smear.</summary>
    public static (SmoothField Field, double[] Gains)? Find(PatchGrid grid)
    {
        SmearSample[] telling =
        [
            .. grid.Telling.Select(patch => new SmearSample(
                PlaceOf(patch),
                patch.Best.Smear,
                Math.Sqrt(patch.Best.Gain)
            )),
        ];
        if (telling.Length < 4)
        {
            return null;
        }

        SmoothField affine = Twice(SmoothField.Consensus(grid.Grey.Bounds, telling, 1, Share), SmoothField.Affine),
            bent = Twice(affine, SmoothField.Quadratic);
        (double[] affineGains, double[] bentGains) = (GainsOf(affine), GainsOf(bent));
        return bentGains.Sum() > (1.03 * affineGains.Sum()) + 30 ? (bent, bentGains) : (affine, affineGains);

        SmoothField Twice(SmoothField field, int terms) => Refined(Refined(field, grid, terms), grid, terms);

        double[] GainsOf(SmoothField field) => grid.Gains(patch => patch.GainOf(field.At(PlaceOf(patch))));
    }

    private static Smear PlaceOf(Patch patch) => new(patch.Centre.X, patch.Centre.Y);

    // Starting each patch from the field lets even the faint ones have their say.
    private static SmoothField Refined(SmoothField field, PatchGrid grid, int terms)
    {
        const double LeastSpread = 0.15;
        return SmoothField.Through(grid.Grey.Bounds, terms, Work.Select(grid.Patches.Length, i =>
            {
                LocalSmear local = grid.Patches[i].Refined(field.At(PlaceOf(grid.Patches[i])));
                var seen = new SmearSample(
                    PlaceOf(grid.Patches[i]),
                    local.Smear,
                    Math.Clamp(local.Gain / PatchGrid.TellingGain, 1e-6, 1)
                );
                return seen with
                {
                    Weight =
                        seen.Weight
                        * field.Agreement(seen, 1.2, Share)
                        / (Math.Pow(local.Spread, 2) + (LeastSpread * LeastSpread)),
                };
            }));
    }
}
