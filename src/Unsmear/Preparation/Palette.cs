using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;
using Vector3 = System.Numerics.Vector3;

namespace Unsmear.Preparation;

/// <summary>
/// False colour: one quantity, such as a temperature, that was painted through a palette after the smear. All colours
/// then lie on one curve. The position along that is restored, and painted again.
/// </summary>
internal sealed class Palette : IWrapping
{
    private const int SmallestSide = 32,
        Samples = 64,
        Calm = 6;

    // A palette is at least this long, with no step longer than the second, and is this saturated somewhere.
    private const float Shortest = 0.9f,
        LongestStep = 0.2f,
        LeastSaturation = 0.5f;

    // Half of the colours lie within the first distance of it, and nine in ten within the second.
    private const float Usual = 0.014f,
        Rare = 0.04f;

    // So do those of a face or a sunset, whose hue turns by less than the first number of degrees. A palette may turn
    // by as little as the second, if the colours lie on it to within the rounding.
    private const double Turn = 65,
        ExactTurn = 25,
        Exact = 0.002;

    // A restored peak goes beyond what the smear left of it, so the curve is drawn on by this share at each end.
    private const float Room = 0.15f;

    // Codecs keep the luma best, so colour counts for this much in finding a position.
    private const float ColourWeight = 0.25f;

    private readonly Sheet outer;
    private readonly Vector3[] corners;

    // The position of each corner, from 0 to 1.
    private readonly float[] places;

    private Palette(Sheet outer, Vector3[] seen, float length)
    {
        (this.outer, corners) = (outer, [Beyond(seen[0], seen[1]), .. seen, Beyond(seen[^1], seen[^2])]);
        places = new float[corners.Length];
        for (int i = 1; i < corners.Length; i++)
        {
            places[i] = places[i - 1] + (Vector3.Distance(corners[i], corners[i - 1]) / (length * (1 + (2 * Room))));
        }

        Inner = outer.With([Recycling.Only(Positions)], outer.Seen);

        Vector3 Beyond(Vector3 end, Vector3 next) => end + (Vector3.Normalize(end - next) * Room * length);
    }

    public Noticed Name => Noticed.Palette;

    public Sheet Inner { get; }

    // Edges show the rarer colours, but JPEG mixes the colours there. So calm places get a second try.
    public static Palette? Find(Sheet sheet) =>
        sheet.Colours.Length != 3 || sheet.IsHasty || Math.Min(sheet.Bounds.Width, sheet.Bounds.Height) < SmallestSide
            ? null
            : Fitted(sheet, Sampled(sheet, choices: 1)) ?? Fitted(sheet, Sampled(sheet, choices: 4));

    private static Palette? Fitted(Sheet sheet, Vector3[] colours)
    {
        Vector3[] curve = colours.Any(IsSaturated) ? ColourCurve.Through(colours) : [];
        float[] steps = [.. curve.Zip(curve.Skip(1), Vector3.Distance)];
        if (steps.Sum() < Shortest || steps.Max() > LongestStep || !curve.Any(IsSaturated))
        {
            return null;
        }

        float[] distances = [.. colours.Select(colour => ColourCurve.Distance(curve, colour)).Order()];
        float usual = distances[distances.Length / 2];
        return
            usual < Usual
            && distances[distances.Length * 9 / 10] < Rare
            && HueTurn(curve) > (usual < Exact ? ExactTurn : Turn)
            ? new Palette(sheet, curve, steps.Sum())
            : null;

        static bool IsSaturated(Vector3 colour) => Saturation(colour) > LeastSaturation;
    }

    // What lay off the curve stays, so that a pixel whose position is unchanged keeps its very colour.
    public Plane[] PutBack(Func<Sheet, Plane[]> restore)
    {
        Plane restored = restore(Inner)[0];
        return
        [
            .. outer.Colours.Select(
                (colour, channel) =>
                    Recycling.Only(() =>
                        colour.Map(Painted(restored, channel), Painted(Inner.Main, channel), (v, now, was) =>
                            Clamp(v + (now - was), 0, 1)
                        )
                    )
            ),
        ];
    }

    private static float Saturation(Vector3 colour) =>
        Math.Max(colour.X, Math.Max(colour.Y, colour.Z)) - Math.Min(colour.X, Math.Min(colour.Y, colour.Z));

    private static double HueTurn(Vector3[] curve)
    {
        double[] hues =
        [
            .. curve
                .Where(colour => Saturation(colour) > LeastSaturation / 2)
                .Select(colour =>
                    180 * double.Atan2Pi(Math.Sqrt(3) * (colour.Y - colour.Z), (2 * colour.X) - colour.Y - colour.Z)
                ),
        ];
        return Math.Abs(hues.Zip(hues.Skip(1), (a, b) => Math.IEEERemainder(b - a, 360)).Sum());
    }

    private static Vector3[] Sampled(Sheet sheet, int choices) =>
        [
            .. from i in Enumerable.Range(0, Samples * Samples)
            // A stride that visits all places far apart, so that a photo is soon ruled out.
            let place = i * 1597 % (Samples * Samples)
            let left = place % Samples * (sheet.Bounds.Width - (2 * Calm)) / (Samples - 1)
            let top = place / Samples * (sheet.Bounds.Height - (2 * Calm)) / (Samples - 1)
            let at = Calmest(sheet, left, top, choices)
            where sheet.Seen is null || sheet.Seen[at.X, at.Y] > 0
            select new Vector3(
                sheet.Colours[0][at.X, at.Y],
                sheet.Colours[1][at.X, at.Y],
                sheet.Colours[2][at.X, at.Y]
            ),
        ];

    private static (int X, int Y) Calmest(Sheet sheet, int left, int top, int choices)
    {
        ((int X, int Y) best, float least) = (default, float.MaxValue);
        for (int corner = 0; corner < choices; corner++)
        {
            (int x, int y) = (left + 2 + (corner % 2 * Calm), top + 2 + (corner / 2 * Calm));
            float change = sheet.Difference(x - 2, y, x + 2, y) + sheet.Difference(x, y - 2, x, y + 2);
            (best, least) = change < least ? ((x, y), change) : (best, least);
        }

        return best;
    }

    private Plane Positions()
    {
        var positions = Plane.Unset(outer.Bounds.Width, outer.Bounds.Height);
        Vector3[] weighted = Array.ConvertAll(corners, corner =>
            MaskedImage.Luma(Of(corner.X), Of(corner.Y), Of(corner.Z))[0] is var luma
                ? new Vector3((corner.X - luma) * ColourWeight, luma, (corner.Z - luma) * ColourWeight)
                : default
        );
        Work.Rows(corners.Length * positions.Width, positions.Height, y =>
        {
            Span<Lanes> to = positions.Vectors(y),
                red = outer.Colours[0].Vectors(y),
                green = outer.Colours[1].Vectors(y),
                blue = outer.Colours[2].Vectors(y);
            for (int group = 0; group < to.Length; group++)
            {
                Lanes least = Of(float.MaxValue),
                    luma = MaskedImage.Luma(red[group], green[group], blue[group]),
                    redder = (red[group] - luma) * ColourWeight,
                    bluer = (blue[group] - luma) * ColourWeight;
                for (int i = 1; i < corners.Length; i++)
                {
                    (Vector3 start, Vector3 piece) = (weighted[i - 1], weighted[i] - weighted[i - 1]);
                    (Lanes r, Lanes g, Lanes b) = (redder - Of(start.X), luma - Of(start.Y), bluer - Of(start.Z));
                    Lanes along = Clamp(((r * piece.X) + (g * piece.Y) + (b * piece.Z)) / piece.LengthSquared(), 0, 1),
                        distance =
                            Square(r - (along * piece.X))
                            + Square(g - (along * piece.Y))
                            + Square(b - (along * piece.Z));
                    to[group] = Choose(
                        Vector512.LessThan(distance, least),
                        MulAdd(along, Of(places[i] - places[i - 1]), Of(places[i - 1])),
                        to[group]
                    );
                    least = Min(least, distance);
                }
            }
        });
        return positions;
    }

    private Plane Painted(Plane positions, int channel) =>
        positions.Map(position =>
        {
            Lanes value = Of(corners[0][channel]);
            for (int i = 1; i < corners.Length; i++)
            {
                Lanes along = Clamp((position - Of(places[i - 1])) / (places[i] - places[i - 1]), 0, 1);
                value = MulAdd(along, Of(corners[i][channel] - corners[i - 1][channel]), value);
            }

            return Clamp(value, 0, 1);
        });
}
