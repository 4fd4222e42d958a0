namespace Unsmear.Training.Photography;

/// <summary>
/// What H.264 does to a frame: one step for all frequencies of a block, a wide dead zone, and a deblocking filter.
/// Faint detail is lost as in JPEG, but no grid is left to tell of it.
/// </summary>
internal static class H264
{
    /// <param name="stored">The colours, with white at 1.</param>
    /// <param name="quantiser">H.264's QP: the step doubles with every 6.</param>
    /// <param name="side">The side of a block, 4 or 8.</param>
    public static Plane[] Coded(Plane[] stored, double quantiser, int side)
    {
        float step = (float)(0.625 * Math.Pow(2, quantiser / 6) / 255);
        Plane luma = Imaging.MaskedImage.Luma(stored),
            coded = Coded(luma, step, side);
        return stored.Length == 1
            ? [coded]
            : Array.ConvertAll(stored, colour =>
                Coded(colour.Map(luma, (v, y) => v - y).Scaled(0.5), step, 4)
                    .Scaled(2, luma.Width, luma.Height)
                    .Map(coded, (tint, y) => Lane.Clamp(tint + y, 0, 1))
            );
    }

    private static Plane Coded(Plane plane, float step, int side)
    {
        Plane blocks = plane.Window(0, 0, Whole(plane.Width), Whole(plane.Height));
        Plane terms = Transformed(Transformed(blocks, side, inverse: false), side, inverse: false);
        for (int y = 0; y < terms.Height; y++)
        {
            Span<float> row = terms.Row(y);
            for (int x = 0; x < row.Length; x++)
            {
                // A block's mean is predicted from its neighbours, and so is kept more finely.
                (float own, float bias) = x % side == 0 && y % side == 0 ? (step / 2, 0.5f) : (step, 1 / 3f);
                row[x] = MathF.CopySign(MathF.Floor((Math.Abs(row[x]) / own) + bias) * own, row[x]);
            }
        }

        Plane decoded = Transformed(Transformed(terms, side, inverse: true), side, inverse: true);
        return Deblocked(Deblocked(decoded, step, side), step, side).Crop(plane.Bounds);

        int Whole(int length) => (length + side - 1) / side * side;
    }

    // The cosine transform of each block along the rows, transposed.
    private static Plane Transformed(Plane plane, int side, bool inverse)
    {
        float[] basis =
        [
            .. Enumerable
                .Range(0, side * side)
                .Select(i => inverse ? (Wave: i % side, At: i / side) : (Wave: i / side, At: i % side))
                .Select(each =>
                    MathF.Sqrt((each.Wave == 0 ? 1f : 2f) / side) * float.CosPi(each.Wave * (each.At + 0.5f) / side)
                ),
        ];
        var result = new Plane(plane.Width, plane.Height);
        for (int y = 0; y < plane.Height; y++)
        {
            Span<float> from = plane.Row(y),
                to = result.Row(y);
            for (int x = 0; x < to.Length; x++)
            {
                int place = x % side;
                for (int i = 0; i < side; i++)
                {
                    to[x] += basis[(place * side) + i] * from[x - place + i];
                }
            }
        }

        return result.Transposed();
    }

    // A jump between blocks that the quantiser could have made becomes a ramp. The result is transposed.
    private static Plane Deblocked(Plane plane, float step, int side)
    {
        for (int y = 0; y < plane.Height; y++)
        {
            Span<float> row = plane.Row(y);
            for (int x = side; x < row.Length; x += side)
            {
                float jump = row[x] - row[x - 1] - ((row[x - 1] - row[x - 2] + row[x + 1] - row[x]) / 2);
                for (int i = 0; i < 2 && Math.Abs(jump) < step; i++)
                {
                    row[x - 1 - i] += jump * (2 - i) / 5;
                    row[x + i] -= jump * (2 - i) / 5;
                }
            }
        }

        return plane.Transposed();
    }
}
