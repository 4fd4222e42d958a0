namespace Unsmear.Files;

/// <summary>
/// Counts the blocks in a JPEG's scans. A decoder that lost its way finds it again, and shows shifted pixels with at
/// most a warning; only the count tells.
/// </summary>
internal sealed class JpegScan
{
    private readonly ushort[]?[] tables = new ushort[8][];
    private readonly Dictionary<int, (int Across, int Down)> components = [];
    private readonly HashSet<int> counted = [];
    private readonly Dictionary<int, ulong[]> setCoefficients = [];

    // For each component and coefficient, the lowest bit that a scan has given.
    private readonly Dictionary<(int Component, int Place), int> lowestBits = [];
    private int width,
        height;

    /// <summary>The units between restart marks; 0 for none.</summary>
    public int Interval { get; set; }

    public bool IsProgressive { get; set; }

    public bool IsComplete => counted.Count > 0 && counted.Count == components.Count;

    public void SetFrame(ReadOnlySpan<byte> body)
    {
        // Only the first frame's size has passed the limit on pixels.
        if (components.Count > 0)
        {
            throw JpegSegments.Damaged();
        }

        (height, width) =
            body.Length >= 6 ? ((body[1] << 8) | body[2], (body[3] << 8) | body[4]) : throw JpegSegments.Damaged();
        for (int at = 6; at + 2 < body.Length; at += 3)
        {
            components[body[at]] = (Math.Max(1, body[at + 1] >> 4), Math.Max(1, body[at + 1] & 15));
        }
    }

    public void AddTables(ReadOnlySpan<byte> body)
    {
        while (body.Length > 17)
        {
            var table = new ushort[1 << 16];
            (int symbol, int code) = (17, 0);
            for (int length = 1; length <= 16; length++)
            {
                for (
                    int i = 0;
                    i < body[length] && symbol < body.Length && code + (1 << (16 - length)) <= table.Length;
                    i++, code += 1 << (16 - length)
                )
                {
                    table.AsSpan(code, 1 << (16 - length)).Fill((ushort)((length << 8) | body[symbol++]));
                }
            }

            tables[((body[0] >> 2) & 4) | (body[0] & 3)] = table;
            body = body[symbol..];
        }
    }

    /// <summary>Counts one scan; false if it is of a kind that cannot be counted.</summary>
    /// <exception cref="UnsmearException">It has too few blocks or too many.</exception>
    public bool Count(ReadOnlySpan<byte> header, ReadOnlySpan<byte> data)
    {
        if (
            header is not [>= 1 and <= 4 and var count, ..]
            || header.Length < 4 + (2 * count)
            || height == 0
            || components.Count == 0
        )
        {
            return false;
        }

        (int first, int last, int before, int after) = IsProgressive
            ? (header[^3], header[^2], header[^1] >> 4, header[^1] & 15)
            : (0, 63, 0, 0);
        var blocks = new List<(ushort[] Dc, ushort[] Ac)>();
        for (int i = 0; i < count; i++)
        {
            (int component, ushort[]? dc, ushort[]? ac) = (
                header[1 + (2 * i)],
                tables[(header[2 + (2 * i)] >> 4) & 3],
                tables[4 | (header[2 + (2 * i)] & 3)]
            );
            if (
                !components.TryGetValue(component, out var size)
                || (dc is null && first + before == 0)
                || (ac is null && last > 0)
                || last > 63
            )
            {
                return false;
            }

            Follow(component, first, last, before, after);
            blocks.AddRange(Enumerable.Repeat((dc!, ac!), count == 1 ? 1 : size.Across * size.Down));
        }

        (int across, int down) = count == 1 ? components[header[1]] : (1, 1);
        int units =
            Units(width * across, components.Values.Max(each => each.Across))
            * Units(height * down, components.Values.Max(each => each.Down));
        ulong[] set =
            first == 0
                ? []
                : setCoefficients[header[1]] =
                    setCoefficients.GetValueOrDefault(header[1]) is { } known && known.Length == units
                        ? known
                        : new ulong[units];
        for (int unit = 0, mark = 0; unit < units; mark++)
        {
            (int stop, int end) = (Interval == 0 ? units : Math.Min(units, unit + Interval), EndOfStretch(data));
            var bits = new JpegBits(data[..end]);
            for (; unit < stop && !bits.IsLost; unit++)
            {
                foreach ((ushort[] dc, ushort[] ac) in blocks)
                {
                    if (!IsProgressive)
                    {
                        bits.Block(dc, ac);
                    }
                    else if (first > 0)
                    {
                        bits.Band(ac, first, last, before > 0, ref set[unit]);
                    }
                    else
                    {
                        _ = before > 0 ? bits.Take(1) : bits.Coefficient(dc);
                    }
                }
            }

            if (!bits.IsAtEnd || (unit < units && !(end + 1 < data.Length && data[end + 1] == 0xD0 + (mark % 8))))
            {
                throw JpegSegments.Damaged();
            }

            data = data[Math.Min(data.Length, end + 2)..];
        }

        return true;

        static int Units(int pixels, int sampling) => (pixels + (8 * sampling) - 1) / (8 * sampling);
    }

    private static int EndOfStretch(ReadOnlySpan<byte> data)
    {
        for (
            int at = 0, found;
            at < data.Length - 1 && (found = data[at..^1].IndexOf((byte)0xFF)) >= 0;
            at += found + 1
        )
        {
            if (data[at + found + 1] is >= 0xD0 and <= 0xD7)
            {
                return at + found;
            }
        }

        return data.Length;
    }

    // A scan that refines must go on where the last one stopped, or one between them was lost.
    private void Follow(int component, int first, int last, int before, int after)
    {
        counted.Add(component);
        for (int place = first; place <= last; place++)
        {
            lowestBits[(component, place)] =
                before == 0 || lowestBits.GetValueOrDefault((component, place)) == before
                    ? after
                    : throw JpegSegments.Damaged();
        }
    }
}
