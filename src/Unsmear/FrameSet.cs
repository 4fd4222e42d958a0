using System.Globalization;

namespace Unsmear;

/// <summary>Ranges of frames and single ones, numbered from 1, as in 3-9,12,15-.</summary>
public sealed record FrameSet
{
    private readonly (int First, int Last)[] ranges;

    /// <summary>A list of ranges, each with both its ends. They may overlap, and come in any order.</summary>
    /// <param name="ranges">The ranges. One that ends at <see cref="int.MaxValue"/> runs to the last frame.</param>
    /// <exception cref="UnsmearException">There is none, or one names no frame.</exception>
    public FrameSet(params IEnumerable<(int First, int Last)> ranges)
    {
        var joined = new List<(int First, int Last)>();
        foreach ((int first, int last) in ranges.Order())
        {
            if (first < 1 || last < first)
            {
                throw new UnsmearException(
                    $"Frames are numbered from 1, and the first comes before the last; {first}-{last} names none."
                );
            }

            if (joined is [.., var before] && first - 1 <= before.Last)
            {
                joined[^1] = (before.First, Math.Max(before.Last, last));
            }
            else
            {
                joined.Add((first, last));
            }
        }

        this.ranges = joined.Count > 0 ? [.. joined] : throw new UnsmearException("A list of frames cannot be empty.");
    }

    /// <summary>The lowest number.</summary>
    public int First => ranges[0].First;

    /// <summary>The highest; <see cref="int.MaxValue"/> if the list runs to the last frame.</summary>
    public int Last => ranges[^1].Last;

    /// <summary>Reads a list such as 3-9,12,15-.</summary>
    /// <exception cref="UnsmearException">The text is no such list.</exception>
    public static FrameSet Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        return new FrameSet(
            text.Split(',')
                .Select(item =>
                    item.Split('-', StringSplitOptions.TrimEntries) switch
                    {
                        [var only] => (Number(only), Number(only)),
                        [var first, ""] => (Number(first), int.MaxValue),
                        [var first, var last] => (Number(first), Number(last)),
                        _ => throw Wrong(),
                    }
                )
        );

        int Number(string digits) =>
            int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int number)
                ? number
                : throw Wrong();

        UnsmearException Wrong() => new($"'{text}' is no list of frames, such as 12-20 or 3-9,12,15-.");
    }

    /// <summary>Whether it names a frame.</summary>
    public bool Contains(int number) => Array.Exists(ranges, range => number >= range.First && number <= range.Last);

    /// <summary>The frames that another list does not name; null if none is left.</summary>
    internal FrameSet? Without(FrameSet? other)
    {
        (int First, int Last)[] left = ranges;
        foreach ((int from, int to) in other?.ranges ?? [])
        {
            left =
            [
                .. left.Where(range => range.First < from)
                    .Select(range => (range.First, Math.Min(range.Last, from - 1))),
                .. left.Where(range => range.Last > to).Select(range => (Math.Max(range.First, to + 1), range.Last)),
            ];
        }

        return left.Length == 0 ? null : new FrameSet(left);
    }

    /// <summary>Whether both name the same frames.</summary>
    public bool Equals(FrameSet? other) => other is not null && ranges.SequenceEqual(other.ranges);

    /// <inheritdoc/>
    public override int GetHashCode() => ranges[0].GetHashCode();

    /// <summary>The list as <see cref="Parse"/> reads it.</summary>
    public override string ToString() =>
        string.Join(
            ',',
            ranges.Select(range =>
                range.Last == range.First ? FormattableString.Invariant($"{range.First}")
                : range.Last == int.MaxValue ? FormattableString.Invariant($"{range.First}-")
                : FormattableString.Invariant($"{range.First}-{range.Last}")
            )
        );
}
