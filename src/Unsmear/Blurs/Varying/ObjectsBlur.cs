using System.Globalization;
using Unsmear.Blurs;

namespace Unsmear;

/// <summary>One thing that moved.</summary>
/// <param name="Box">A box that holds it.</param>
/// <param name="Smear">Its smear; null to have it measured.</param>
public sealed record MovingObject(Box Box, LineBlur? Smear = null)
{
    /// <summary>
    /// Its shape in the middle of the exposure, as closed polygons whose corners are corners of pixels; one polygon
    /// within another is a hole. Empty to have it found.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<(int X, int Y)>> Outline { get; init; } = [];

    /// <summary>What it shows. In a result this is never <see cref="Subject.Auto"/>.</summary>
    public Subject Subject { get; init; }

    /// <summary>Reads <c>X,Y,W,H</c>, or <c>X,Y,W,H:LENGTH@ANGLE</c> for a box whose smear is known.</summary>
    /// <exception cref="UnsmearException">The text is not of that form.</exception>
    public static MovingObject Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        string[] parts = text.Split(':', 2);
        return
            (Numbers(parts[0], ','), parts.Length > 1 ? Numbers(parts[1], '@') : [])
                is ([var x, var y, >= 1 and var width, >= 1 and var height] box, { Length: <= 2 } smear)
            && box.All(double.IsInteger)
            ? new MovingObject(
                new Box((int)x, (int)y, (int)width, (int)height),
                smear.Length == 0 ? null : new LineBlur(smear[0], smear.ElementAtOrDefault(1))
            )
            : throw Wrong();

        double[] Numbers(string list, char separator) =>
            [
                .. list.Split(separator)
                    .Select(item =>
                        double.TryParse(item, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                        && Math.Abs(value) < 1e9
                            ? value
                            : throw Wrong()
                    ),
            ];

        UnsmearException Wrong() =>
            new(
                $"'{text}' is not a box; write X,Y,W,H in whole pixels, as in 40,60,200,120, "
                    + "or with its smear 40,60,200,120:18@0."
            );
    }

    /// <summary>Whether both have the same box, smear and outline.</summary>
    public bool Equals(MovingObject? other) =>
        other is not null
        && (Box, Smear, Outline.Count) == (other.Box, other.Smear, other.Outline.Count)
        && Outline.Zip(other.Outline, Enumerable.SequenceEqual).All(same => same);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Box, Smear);
}

/// <summary>Things that moved, each with its own smear, over a background that is left as it is.</summary>
public sealed record ObjectsBlur : Blur
{
    private const int MostObjects = 256,
        MostCorners = 100_000;

    /// <summary>A blur of these objects. Where they overlap, the later one is in front.</summary>
    public ObjectsBlur(IEnumerable<MovingObject> objects)
    {
        Objects = objects.ToArray().AsReadOnly();
        if (
            Objects.Count is 0 or > MostObjects
            || Objects.Sum(each => each.Outline.Sum(ring => ring.Count)) > MostCorners
        )
        {
            throw new UnsmearException(
                $"There must be from 1 to {MostObjects} objects, with at most {MostCorners} corners in all."
            );
        }
    }

    /// <summary>The objects.</summary>
    public IReadOnlyList<MovingObject> Objects { get; }

    /// <summary>The length of the largest object's smear, in pixels.</summary>
    public double Length => Largest?.Length ?? 0;

    /// <summary>The angle of the largest object's smear, in degrees from 0 up to 180.</summary>
    public double Angle => Largest?.Angle ?? 0;

    /// <inheritdoc/>
    public override BlurKind Kind => BlurKind.Objects;

    internal override Smear Typical => Largest?.Smear ?? default;

    internal override bool ChangesNothing => Objects.All(each => each.Smear?.ChangesNothing == true);

    private LineBlur? Largest => Objects.MaxBy(each => each.Box.Area)!.Smear;

    /// <inheritdoc/>
    public override string Describe() =>
        $"the smear of {(Objects.Count == 1 ? "a moving object" : $"{Objects.Count} moving objects")}: "
        + string.Join(
            "; ",
            Objects.Select(each =>
                (
                    each.Smear is { Length: > 0 } smear
                        ? FormattableString.Invariant(
                            $"{smear.Length:0.#} px at {Math.Round(smear.Angle, 1) % 180:0.#}°"
                        )
                    : each.Smear is { Defocus: > 0 } disc
                        ? FormattableString.Invariant($"{disc.Defocus:0.#} px of defocus")
                    : "none"
                ) + $" in {each.Box}"
            )
        );

    /// <summary>Whether both have the same objects.</summary>
    public bool Equals(ObjectsBlur? other) => other is not null && Objects.SequenceEqual(other.Objects);

    /// <inheritdoc/>
    public override int GetHashCode() => Objects[0].GetHashCode();

    internal override void CheckFits(Box picture)
    {
        if (Objects.FirstOrDefault(each => !picture.Contains(each.Box)) is { } outside)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {outside.Box} does not lie inside the picture, which is {picture.Width}x{picture.Height}."
            );
        }
    }
}
