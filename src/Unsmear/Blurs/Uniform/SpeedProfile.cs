using Unsmear.Blurs;

namespace Unsmear;

/// <summary>The speed of a straight motion through the exposure, changing evenly between the rows of a table.</summary>
public sealed class SpeedProfile
{
    private const int Steps = 20_000;

    private readonly (double Time, double Speed)[] rows;

    /// <summary>
    /// A profile from times that never fall, and speeds that may be zero or negative. Two rows at one time are a jump.
    /// </summary>
    /// <exception cref="UnsmearException">The rows are not finite, not in order, or span no time.</exception>
    public SpeedProfile(IEnumerable<(double Time, double Speed)> rows)
    {
        this.rows = [.. rows];
        if (
            this.rows.Length < 2
            || !(this.rows[^1].Time > this.rows[0].Time)
            || this.rows.Any(row => !(Math.Abs(row.Time) < 1e100 && Math.Abs(row.Speed) < 1e100))
            || this.rows.Zip(this.rows.Skip(1)).Any(pair => pair.Second.Time < pair.First.Time)
        )
        {
            throw new UnsmearException(
                "A speed profile needs at least two rows of finite numbers, with times that rise."
            );
        }
    }

    /// <summary>
    /// Reads a table of time and speed as people save it, with any usual separator, decimal mark and heading.
    /// </summary>
    /// <exception cref="UnsmearException">A line cannot be read, or could be read in two ways.</exception>
    public static SpeedProfile Parse(string table) => new(SpeedTable.Read(table));

    /// <summary>The blur whose kernel is how long the motion dwells at each place.</summary>
    /// <param name="angle">The direction of a positive speed, in degrees anticlockwise; 180 is leftwards.</param>
    /// <param name="length">
    /// The distance between the farthest places, in pixels; null if speed times time is in pixels already.
    /// </param>
    public PathBlur ToBlur(double angle = 0, double? length = null)
    {
        double[] places = Places();
        double span = places.Max() - places.Min(),
            extent = Limits.CheckedSize(length ?? span, "distance that the speed profile covers");
        _ = Limits.CheckedAngle(angle);

        // Places become shares of the span first, since the extent over a tiny span could overflow.
        Smear whole = Smear.Of(extent, angle);
        return Trail.ToBlur(
            Trail.Draw([
                .. places
                    .Select(place => span > 0 ? (place - places[0]) / span : 0)
                    .Select(share => (share * whole.X, share * whole.Y, 1.0)),
            ])
        );
    }

    // The exact integral of the speed, at even steps of time.
    private double[] Places()
    {
        var places = new double[Steps];
        double reached = 0;
        for (int step = 0, row = 0; step < Steps; step++)
        {
            double time = double.Lerp(rows[0].Time, rows[^1].Time, (step + 0.5) / Steps);
            for (; row + 2 < rows.Length && rows[row + 1].Time <= time; row++)
            {
                reached += (rows[row].Speed + rows[row + 1].Speed) / 2 * (rows[row + 1].Time - rows[row].Time);
            }

            double since = time - rows[row].Time,
                share = since > 0 ? since / (rows[row + 1].Time - rows[row].Time) : 0;
            places[step] = reached + (since * double.Lerp(rows[row].Speed, rows[row + 1].Speed, share / 2));
        }

        return places;
    }
}
