using System.Globalization;
using Unsmear.Blurs;
using static System.FormattableString;

namespace Unsmear;

/// <summary>A stretch of the picture with one length of smear.</summary>
/// <param name="Start">Its first pixel.</param>
/// <param name="End">The pixel after its last; null if it runs to the picture's edge.</param>
/// <param name="Length">The length of its smear, in pixels; null to have it measured.</param>
public sealed record Segment(int Start, int? End, double? Length)
{
    /// <summary>The standard error of a length that was measured, in pixels.</summary>
    public double? Uncertainty { get; init; }

    /// <summary>The segment as <c>START-END:LENGTH</c>.</summary>
    public override string ToString() => Invariant($"{Start}-{End}{(Length is null ? "" : ":")}{Length}");
}

/// <summary>
/// A smear in one direction whose length changes in steps. Positions are measured from the picture's top left corner,
/// rightwards or downwards, and pixels in no segment are sharp. At a slant some positions are negative; a first segment
/// that starts at 0 or less takes in all before it.
/// </summary>
public sealed record SegmentBlur : VaryingBlur
{
    private const int MostSegments = 1000;

    /// <summary>Stretches that follow one another along the motion or, as lanes, lie side by side across it.</summary>
    /// <exception cref="UnsmearException">The segments are reversed, overlap or have an impossible length.</exception>
    public SegmentBlur(IEnumerable<Segment> segments, double angle = 0, bool asLanes = false)
    {
        Segment[] sorted = [.. segments.OrderBy(segment => segment.Start)];
        if (sorted.Length is 0 or > MostSegments)
        {
            throw new UnsmearException($"There must be from 1 to {MostSegments} segments.");
        }

        foreach ((int i, Segment segment) in sorted.Index())
        {
            Limits.CheckedSize(segment.Length ?? 0, $"length of segment {segment}");
            if (
                (segment.Start < 0 && Math.Min(AxisOf(angle, asLanes).X, AxisOf(angle, asLanes).Y) >= 0)
                || segment.End <= segment.Start
            )
            {
                throw new UnsmearException(
                    $"The segment {segment} is reversed or empty; it must start at 0 or more and end after its start."
                );
            }

            if (i > 0 && !(sorted[i - 1].End <= segment.Start))
            {
                throw new UnsmearException($"The segments {sorted[i - 1]} and {segment} overlap.");
            }
        }

        (Segments, Angle, AsLanes) = (sorted.AsReadOnly(), Limits.CheckedAngle(angle), asLanes);
    }

    /// <summary>The segments, in order.</summary>
    public IReadOnlyList<Segment> Segments { get; }

    /// <inheritdoc/>
    public override double Angle { get; }

    /// <summary>Whether the positions run across the motion, as for lanes of traffic, rather than along it.</summary>
    public bool AsLanes { get; }

    /// <summary>The unit vector along which positions are measured.</summary>
    internal Smear Axis => AxisOf(Angle, AsLanes);

    /// <summary>The position at which all earlier ones count.</summary>
    internal int Origin => Math.Min(0, Segments[0].Start);

    internal bool IsMeasured => Segments.All(segment => segment.Length is not null);

    internal override (double X, double Y) Reach => ReachOf(Segments.Max(segment => segment.Length ?? 0), Angle);

    internal override Smear Typical => Smear.Of(Segments.Average(segment => segment.Length ?? 0), Angle);

    internal override bool ChangesNothing => Segments.All(segment => segment.Length == 0);

    /// <summary>Reads a list such as <c>0-360:15,360-820:20,820-:25</c>, in which a length may be left out.</summary>
    /// <exception cref="UnsmearException">The text is not such a list.</exception>
    public static SegmentBlur Parse(string text, double angle = 0, bool asLanes = false)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new SegmentBlur(text.Split(',', StringSplitOptions.TrimEntries).Select(ParseOne), angle, asLanes);
    }

    /// <inheritdoc/>
    public override string Describe() =>
        Invariant($"a smear at {Math.Round(Angle, 1) % 180:0.#}° in {Segments.Count} {(AsLanes ? "lane" : "segment")}")
        + (Segments.Count == 1 ? ": " : "s: ")
        + string.Join(
            ", ",
            Segments.Select(segment =>
                string.Create(
                    CultureInfo.InvariantCulture,
                    $"{segment.Length:0.#}"
                        + $"{(segment.Uncertainty is { } error ? Invariant($" ± {Math.Max(error, 0.05):0.0}") : "")} "
                        + $"px from {segment.Start}"
                )
            )
        );

    /// <summary>Whether both have the same segments and direction.</summary>
    public bool Equals(SegmentBlur? other) =>
        other is not null && (Angle, AsLanes) == (other.Angle, other.AsLanes) && Segments.SequenceEqual(other.Segments);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Angle, Segments[0]);

    internal static Smear AxisOf(double angle, bool across)
    {
        var unit = Smear.Of(1, across ? angle + 90 : angle);
        return (Math.Abs(unit.X) + 1e-9 >= Math.Abs(unit.Y) ? unit.X : unit.Y) < 0 ? unit * -1 : unit;
    }

    internal override void CheckFits(Box picture)
    {
        double end = (Math.Max(0, Axis.X) * picture.Width) + (Math.Max(0, Axis.Y) * picture.Height);
        if (Segments[^1].Start >= end)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                Invariant($"The segment {Segments[^1]} starts outside the picture, which ends at {end:0}.")
            );
        }
    }

    /// <summary>Each pixel's position along <see cref="Axis"/>.</summary>
    internal Plane Positions(Box box)
    {
        (float across, float down, int origin) = ((float)Axis.X, (float)Axis.Y, Origin);
        return new Plane(box.Width, box.Height).Draw(
            (x, y) =>
                Lane.Max(((x + Lane.Of(box.X + 0.5f)) * across) + ((y + Lane.Of(box.Y + 0.5f)) * down), origin + 0.25f)
        );
    }

    internal override SmearField Field(Box box)
    {
        (float Start, float End, float Length)[] steps =
        [
            .. Segments.Select(segment =>
                ((float)segment.Start, (float)(segment.End ?? int.MaxValue), (float)(segment.Length ?? 0))
            ),
        ];
        return SmearField.Along(
            Angle,
            Positions(box)
                .Map(position =>
                {
                    Lanes length = Lanes.Zero;
                    foreach (var step in steps)
                    {
                        length |=
                            Lane.Of(step.Length) & ~Lane.Below(position, step.Start) & Lane.Below(position, step.End);
                    }

                    return length;
                })
        );
    }

    private static Segment ParseOne(string text)
    {
        string[] parts = text.Split(':', 2, StringSplitOptions.TrimEntries);

        // A leading dash is a sign only if another follows it.
        int dash = parts[0].IndexOf('-', Math.Min(1, parts[0].Length)) is >= 0 and int later
            ? later
            : parts[0].IndexOf('-');
        return dash >= 0
            ? new Segment(
                Whole(parts[0][..dash].Trim()) ?? 0,
                Whole(parts[0][(dash + 1)..].Trim()),
                parts is not [_, { Length: > 0 } length] ? null
                    : double.TryParse(length, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                        ? value
                    : throw Wrong()
            )
            : throw Wrong();

        int? Whole(string digits) =>
            digits.Length == 0 ? null
            : int.TryParse(digits, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out int value)
            && Math.Abs((long)value) < 1e9
                ? value
            : throw Wrong();

        UnsmearException Wrong() =>
            new($"'{text}' is not a segment; write START-END:LENGTH, as in 0-360:15.5,360-:20.");
    }
}
