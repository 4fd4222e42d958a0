using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// A tile whose rows follow a field's own lines, at its own pace. A smear that changes across a plain tile washes its
/// zeros out; here it is the same everywhere, as far as the field is right.
/// </summary>
internal static class StraightTile
{
    // A place counts while the field there is within this factor of the middle's, since the pixels are stretched by as
    // much.
    private const double MostStretch = 2;

    /// <summary>The smear that the tile shows, and where.</summary>
    /// <param name="grey">The picture.</param>
    /// <param name="box">The tile.</param>
    /// <param name="field">The field so far.</param>
    /// <param name="other">One more smear to try, as seen in the plain tile.</param>
    public static (Smear Place, Smear Smear, FitQuality FitQuality) Measure(
        Plane grey,
        Box box,
        SmoothField field,
        Smear other
    )
    {
        using Recycling scope = Recycling.Open();
        Smear middle = field.At(box.Middle),
            along = middle * (1 / middle.Length),
            across = new(-along.Y, along.X);
        int side = Math.Min(box.Width, box.Height);
        (Plane values, Plane usable, SmearField places) = (
            new Plane(side, side),
            new Plane(side, side),
            new SmearField(new Plane(side, side), new Plane(side, side))
        );

        // All rows take each step together, since one row's steps must wait for each other.
        (Box bounds, double pace) = (grey.Bounds, 1 / middle.Length);
        foreach (int way in (int[])[1, -1])
        {
            Smear[] ends = [.. Enumerable.Range(0, side).Select(y => box.Middle + (across * (y - (side / 2))))];
            for (int x = side / 2; x >= 0 && x < side; x += way)
            {
                for (int y = 0; y < side; y++)
                {
                    Smear place = ends[y],
                        step = field.At(place) * (way * pace);
                    double stretch = step.Length;
                    (values[x, y], places.X[x, y], places.Y[x, y]) = (
                        grey.Sample(place.X, place.Y),
                        (float)place.X,
                        (float)place.Y
                    );
                    usable[x, y] = bounds.Holds(place) && stretch is > 1 / MostStretch and < MostStretch ? 1 : 0;
                    ends[y] = place + (stretch > MostStretch ? step * (MostStretch / stretch) : step);
                }
            }
        }

        Plane taper = values
            .Blank()
            .Draw((x, y) => Min(LaneMath.SinPi(x / side) * 1.5f, 1) * Min(LaneMath.SinPi(y / side) * 1.5f, 1));
        Plane window = usable
            .Gaussian(side / 12.0)
            .Map(taper, (share, fade) => (Square(Max((share * 2) - Lanes.One, 0)) * fade * fade) + Of(1e-4f));
        var guess = new Smear(middle.Length, 0);
        Smear[] starts = [guess, guess * 0.87, guess * 1.15, new Smear(other.Dot(along), other.Dot(across))];
        (Smear seen, FitQuality fitQuality) = new LocalSpectrum(values, window).Best(guess, starts);
        Smear centre = Patch.CentreOf(values, values.Bounds),
            at = places[(int)centre.X, (int)centre.Y];
        seen = seen.Like(guess);
        return (at, (field.At(at) * (seen.X / middle.Length)) + (across * seen.Y), fitQuality);
    }
}
