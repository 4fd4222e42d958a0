using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers the smooth field that the maps show, where much of the picture's detail moved.</summary>
internal static class MapFieldProposer
{
    private const double LeastMoving = 0.35;
    private const int Places = 300;

    // The maps are right to about a pixel and this share of the length.
    private const double Share = 0.2;

    public static SmoothField? In(MapSet maps)
    {
        if (maps.MovingShare < LeastMoving)
        {
            return null;
        }

        Box whole = maps.Part;
        int side = Math.Max(2 * maps[0].Cell, (int)Math.Sqrt(whole.Area / Places));
        Box[] boxes = TexturedBoxes.Grid(whole, Math.Min(side, whole.Width), Math.Min(side, whole.Height), side, side);
        SmearSample[] samples =
        [
            .. boxes.Select(maps.Likeliest).Select(each => each with { Weight = each.Weight * each.Weight }),
        ];
        SmearSample[] best =
        [
            .. samples.OrderByDescending(each => each.Weight).Take(Math.Max(3, 2 * samples.Length / 3)),
        ];
        return SmoothField.Consensus(whole, best, 1, Share).Refitted(samples, SmoothField.Affine, 1, Share);
    }

    /// <summary>
    /// The largest difference between the field in its corners and in its middle, as a share of its length there.
    /// </summary>
    public static double Change(SmoothField field, Box whole)
    {
        Smear middle = field.At(new Smear(whole.Width, whole.Height) * 0.5);
        return Enumerable
                .Range(0, 4)
                .Max(i => (field.At(new Smear(i % 2 * whole.Width, i / 2 * whole.Height)) - middle).Length)
            / (middle.Length + 1);
    }
}
