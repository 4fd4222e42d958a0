using static Unsmear.Numerics.Lane;

namespace Unsmear.Metrics;

/// <summary>
/// The α-confidence column consistency measure of Huang, Wu, Xiao and Peng (equations 9 to 12). Ringing makes whole
/// columns differ from their neighbours; true edges touch few pixels of a column, and those are left out. Lower is
/// calmer.
/// </summary>
internal static class ColumnConsistency
{
    // The paper's α and k: the share of each column that is left out, and the difference that is allowed.
    private const double Excluded = 0.01;
    private const float Allowed = 0.04f;

    public static double Of(Plane picture)
    {
        if (picture.Width < 2)
        {
            return 0;
        }

        var shape = new Plane(picture.Width - 1, 1);
        int dropped = (int)(Excluded * picture.Height);
        return Work.Select(shape.Groups, i =>
            {
                // The largest squares so far are held aside, in order; whatever they push out counts.
                Span<Lanes> largest = Scratch<Lanes>.Take(dropped);
                largest.Clear();
                Lanes sum = Lanes.Zero;
                for (int y = 0; y < picture.Height; y++)
                {
                    Lanes square = Square(picture.Vectors(y, 1)[i] - picture.Vectors(y)[i]);
                    foreach (ref Lanes held in largest)
                    {
                        (held, square) = (Max(held, square), Min(held, square));
                    }

                    sum += square;
                }

                return (double)Vector512.Sum(Square(Max(Sqrt(sum) - Lane.Of(Allowed), 0)) & shape.Inside(i));
            })
            .Sum();
    }
}
