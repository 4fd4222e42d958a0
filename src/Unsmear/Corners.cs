using System.Globalization;
using Unsmear.Blurs;
using Unsmear.Fusion;

namespace Unsmear;

/// <summary>
/// The four corners of a flat thing, clockwise from its top left. They lie between pixels, as a box's do: 0,0 is the
/// picture's own corner.
/// </summary>
public sealed record Corners
{
    private const int ShortestSide = 4,
        Room = 8;

    private readonly Smear[] places;

    /// <summary>Corners from their eight numbers, X and Y in turn.</summary>
    /// <exception cref="UnsmearException">They are not eight, or the sides cross or run anticlockwise.</exception>
    public Corners(params IReadOnlyList<double> numbers)
    {
        ArgumentNullException.ThrowIfNull(numbers);
        places =
            numbers.Count == 8 && numbers.All(number => Math.Abs(number) < 1e6)
                ? [.. numbers.Chunk(2).Select(pair => new Smear(pair[0], pair[1]))]
                : throw new UnsmearException("Four corners need eight numbers, as in 40,60,200,70,195,120,38,105.");
        if (Enumerable.Range(0, 4).Any(i => (Side(i).X * Side(i + 1).Y) - (Side(i).Y * Side(i + 1).X) <= 0))
        {
            throw new UnsmearException(
                $"The corners {this} cross or fold in; give them clockwise from the top left: "
                    + "top left, top right, bottom right, bottom left."
            );
        }

        if (Enumerable.Range(0, 4).Any(i => Side(i).Length < ShortestSide))
        {
            throw new UnsmearException($"The corners {this} lie too close; each side needs {ShortestSide} pixels.");
        }
    }

    /// <summary>The eight numbers.</summary>
    public IReadOnlyList<double> Numbers => [.. places.SelectMany(place => (double[])[place.X, place.Y])];

    /// <summary>The size of the thing seen square on, at which none of its pixels is lost.</summary>
    internal (int Width, int Height) Size =>
        (
            (int)Math.Round(Math.Max(Side(0).Length, Side(2).Length)),
            (int)Math.Round(Math.Max(Side(1).Length, Side(3).Length))
        );

    /// <summary>Reads X,Y,X,Y,X,Y,X,Y.</summary>
    /// <exception cref="UnsmearException">The text names no such corners.</exception>
    public static Corners Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new Corners([
            .. text.Split(',')
                .Select(item =>
                    double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                        ? value
                        : double.NaN
                ),
        ]);
    }

    /// <summary>Whether both lie at the same places.</summary>
    public bool Equals(Corners? other) => other is not null && places.SequenceEqual(other.places);

    /// <inheritdoc/>
    public override int GetHashCode() => places[0].GetHashCode();

    /// <summary>The corners as <see cref="Parse"/> reads them.</summary>
    public override string ToString() =>
        string.Join(',', Numbers.Select(number => number.ToString(CultureInfo.InvariantCulture)));

    /// <summary>The box that is followed: the thing with its outline.</summary>
    /// <exception cref="UnsmearException">A corner lies outside the frame.</exception>
    internal Box BoxIn(Box frame) =>
        Array.TrueForAll(places, place =>
            place is { X: >= 0, Y: >= 0 } && place.X <= frame.Width && place.Y <= frame.Height
        )
            ? Islands.BoxOf([.. places.Select(place => ((int)place.X, (int)place.Y))]).Grown(Room, Room).Within(frame)
            : throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The corners {this} do not lie inside the frame, which is {frame.Width}x{frame.Height}."
            );

    /// <summary>The same corners in another frame.</summary>
    internal Corners Mapped(Homography map)
    {
        var half = new Smear(0.5, 0.5);
        return new Corners([
            .. places
                .Select(place => map.Of(place - half) + half)
                .SelectMany(place => (double[])[Math.Round(place.X, 2), Math.Round(place.Y, 2)]),
        ]);
    }

    /// <summary>From the pixels of the thing seen square on, at a size, to the frame's (Heckbert, 1989).</summary>
    internal Homography FromSquare(int width, int height)
    {
        (Smear right, Smear bottom, Smear skew) = (
            Side(1) * -1,
            Side(2),
            places[0] - places[1] + places[2] - places[3]
        );
        double area = Cross(right, bottom),
            g = Cross(skew, bottom) / area,
            h = Cross(right, skew) / area;
        (Smear across, Smear down) = (Side(0) + (places[1] * g), (places[3] * (1 + h)) - places[0]);
        return new Homography(1.0 / width, 0, 0.5 / width, 0, 1.0 / height, 0.5 / height, 0, 0)
            .Then(new Homography(across.X, down.X, places[0].X, across.Y, down.Y, places[0].Y, g, h))
            .Then(Homography.Shift(new Smear(-0.5, -0.5)));

        static double Cross(Smear a, Smear b) => (a.X * b.Y) - (a.Y * b.X);
    }

    private Smear Side(int from) => places[(from + 1) % 4] - places[from % 4];
}
