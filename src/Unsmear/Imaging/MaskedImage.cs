using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Imaging;

/// <summary>
/// A picture made ready for estimation and restoration: scaled so that white is 1, with whatever was not truly seen
/// (impulses, NaN, transparent pixels) marked and filled in.
/// </summary>
internal sealed class MaskedImage
{
    // Beyond this a value is a marker for missing data, and its square would overflow.
    private const float LargestValue = 1e12f;

    private const float RedShare = 0.299f,
        GreenShare = 0.587f,
        BlueShare = 0.114f;

    // A larger picture's few impulses are mended in each part that is cut from it, which spares a copy of the whole.
    private const long LargestMended = 5_000_000;

    private Dictionary<Type, object?> notes = [];
    private float? unmendedNoise;
    private Plane? grey;
    private (float, float)? range;

    // For each colour; null unless they were measured on these very planes.
    private RowExtremes[][]? rows;

    private MaskedImage(Plane[] colours, Plane? seen, float white, bool canClip, float rounding) =>
        (Colours, Seen, White, CanClip, Rounding) = (colours, seen, white, canClip, rounding);

    public Plane[] Colours { get; }

    /// <summary>The colours with their impulses left in, for the parts that a restoration must not touch.</summary>
    public Plane[] Unmended
    {
        get => field ?? Colours;
        private init;
    }

    /// <summary>1 where a pixel was seen and 0 where it was filled in; null if all were seen.</summary>
    public Plane? Seen { get; }

    /// <summary>
    /// 0 where <see cref="Unmended"/> has no value of its own; null if it has all. Known for a whole picture only.
    /// </summary>
    public Plane? Present { get; private init; }

    /// <summary>The rough deviation of the noise. Known for a whole picture only.</summary>
    public float Noise { get; private init; }

    /// <summary>The value of white in the picture as it came.</summary>
    public float White { get; }

    /// <summary>Whether the values stop at white, so that a white pixel may be burnt out.</summary>
    public bool CanClip { get; }

    /// <summary>The deviation of the rounding error, which is the least noise there can be.</summary>
    public float Rounding { get; }

    /// <summary>
    /// Whether nobody reads the colours after a restoration, so that its result may take their place in the cache.
    /// </summary>
    public bool IsExpendable { get; private set; }

    /// <summary>The part whose restoration will be used. The rest of a tile is there only to be seen.</summary>
    public Box Wanted
    {
        get => field.Area > 0 ? field : Bounds;
        private init;
    }

    public Box Bounds => Colours[0].Bounds;

    /// <summary>No value of any colour lies outside this.</summary>
    public (float Least, float Greatest) Range => range ??= RangeOf(Colours);

    /// <summary>Whether so many pixels were filled in that the fill's errors would pass for noise.</summary>
    public bool HasManyImpulses => Seen is not null && !Colours.SequenceEqual(Unmended) && Seen.Mean() < 0.998;

    public bool IsColour => Colours.Length == 3;

    /// <summary>The luma, with JPEG's weights, since that is the part which cameras store in full.</summary>
    /// <remarks>It is made again if the scope in which it was first asked for has ended.</remarks>
    public Plane Grey => grey is { IsRecycled: false } ? grey : grey = Luma(Colours);

    public static Plane Luma(Plane[] colours) =>
        colours.Length == 1 ? colours[0] : colours[0].Map(colours[1], colours[2], Luma);

    [MethodImpl(Inline)]
    public static Lanes Luma(Lanes red, Lanes green, Lanes blue) =>
        (red * RedShare) + (green * GreenShare) + (blue * BlueShare);

    /// <summary>The green that gives this luma.</summary>
    [MethodImpl(Inline)]
    public static Lanes GreenOf(Lanes luma, Lanes red, Lanes blue) =>
        (luma - (red * RedShare) - (blue * BlueShare)) * (1 / GreenShare);

    /// <summary>Whether a value is one, and no marker for missing data.</summary>
    public static Lanes IsFinite(Lanes v) => Below(Abs(v), LargestValue);

    public static MaskedImage Of(Picture picture)
    {
        Plane[] colours = picture.Colours;
        Plane? seen =
            picture.Alpha?.Range().Least < 0.002f ? picture.Alpha.Map(alpha => OneWhere(Above(alpha, 0.002f))) : null;
        RowExtremes[][] rows = Array.ConvertAll(colours, RowExtremes.Of);
        (float least, float greatest) = RangeOf(rows);
        foreach (Plane colour in least > -LargestValue && greatest < LargestValue ? [] : colours)
        {
            seen = Both(seen, colour.Map(v => OneWhere(IsFinite(v))));
        }

        colours = seen is null ? colours : [.. colours.Select(colour => Holes.Fill(colour, seen))];
        (least, greatest) = seen is null ? (least, greatest) : RangeOf(colours);
        bool isEightBit = Grain.IsEightBit(colours[0]);
        float white = WhiteOf(greatest, greatest < 1 && isEightBit);
        colours = white == 1 ? colours : [.. colours.Select(colour => colour.Map(v => v / white))];

        float rounding =
            ((white == 1 ? isEightBit : Grain.IsEightBit(colours[0])) ? 1 / 255f : 1 / 4095f) / MathF.Sqrt(12);
        var whole = new MaskedImage(colours, seen, white, greatest <= white * 1.0001f, rounding)
        {
            range = (least / white, greatest / white),
            rows = seen is null && white == 1 ? rows : null,
        };
        return whole.Mended();
    }

    /// <summary>Other pixels from the same file, which burn out at this share of white.</summary>
    /// <param name="colours">The pixels.</param>
    /// <param name="seen">0 in holes that are yet to be filled.</param>
    /// <param name="level">That share.</param>
    /// <param name="known">0 in holes that are filled already.</param>
    public MaskedImage Reworked(Plane[] colours, Plane? seen, float level, Plane? known = null)
    {
        colours = seen is null ? colours : [.. colours.Select(colour => Holes.Fill(colour, seen))];
        seen = known is null ? seen : seen?.Map(known, Min) ?? known;
        (float black, float white) = (Range.Least < 0 ? float.MinValue : 0, CanClip ? 1 : float.MaxValue);
        return new MaskedImage(
            [.. colours.Select(colour => colour.Map(v => Clamp(v / level, black, white)))],
            seen,
            level,
            CanClip,
            Rounding
        ).Mended();
    }

    /// <summary>
    /// The picture with its impulses filled again, along a smear: that way, the neighbours differ by little but noise.
    /// </summary>
    public MaskedImage RefilledAlong(double x, double y) =>
        new(
            [
                .. Colours.Zip(Unmended, (colour, before) =>
                    Recycling.Only(() =>
                        colour
                            .Shifted(x, y)
                            .Map(colour.Shifted(-x, -y), (a, b) => (a + b) * 0.5f)
                            .Map(colour, before, (guess, v, was) => Choose(Vector512.Equals(v, was), v, guess))
                    )
                ),
            ],
            Seen,
            White,
            CanClip,
            Rounding
        )
        {
            Unmended = Unmended,
        };

    /// <summary>False if a row is known to hold nothing brighter than this.</summary>
    public bool MayExceed(int y, float level)
    {
        bool may = rows is null;
        foreach (RowExtremes[] colour in rows ?? [])
        {
            may |= colour[y].Greatest > level;
        }

        return may;
    }

    /// <summary>The colours as they came, on their own scale.</summary>
    public Plane[] Stored() => [.. Unmended.Select(colour => colour.Map(v => v * White))];

    public MaskedImage Crop(Box box)
    {
        if (box == Bounds)
        {
            return unmendedNoise is { } own ? Mended(own) : this;
        }

        var part = new MaskedImage(
            [.. Colours.Select(colour => colour.Crop(box))],
            Seen?.Crop(box),
            White,
            CanClip,
            Rounding
        );
        return unmendedNoise is { } noise ? part.Mended(noise) : part;
    }

    /// <summary>A part of which only this box, in its own pixels, is <see cref="Wanted"/>.</summary>
    public MaskedImage Tile(Box box, Box wanted)
    {
        using Recycling scope = Recycling.Open();
        MaskedImage part = Crop(box);
        Plane? seen = part.Seen is null ? null : scope.Keep(part.Seen);
        return new MaskedImage(Array.ConvertAll(part.Colours, scope.Keep), seen, White, CanClip, Rounding)
        {
            Wanted = wanted,
        };
    }

    /// <summary>The same, with leave to write a result over its colours.</summary>
    public MaskedImage Expendable()
    {
        var same = (MaskedImage)MemberwiseClone();
        same.IsExpendable = true;
        return same;
    }

    public MaskedImage With(Plane[] colours, Plane? seen) =>
        colours == Colours
            ? new(colours, seen, White, CanClip, Rounding) { unmendedNoise = unmendedNoise, notes = notes }
            : new(colours, seen, White, CanClip, Rounding);

    /// <summary>The one object of a type in which findings about these very colours are kept.</summary>
    public T Notes<T>()
        where T : class, new()
    {
        lock (notes)
        {
            return (T)(CollectionsMarshal.GetValueRefOrAddDefault(notes, typeof(T), out _) ??= new T());
        }
    }

    /// <summary>The same, for which these bounds on each row's extremes are known.</summary>
    public MaskedImage Measured(RowExtremes[] bounds) =>
        new(Colours, Seen, White, CanClip, Rounding)
        {
            rows = [.. Colours.Select(_ => bounds)],
            range = RangeOf([bounds]),
        };

    private MaskedImage Mended()
    {
        float noise = Grain.Noise(Colours[Colours.Length / 2]);
        return
            Bounds.Area > LargestMended
            && Colours.All(colour => Impulses.AreRare(colour, Math.Max(noise, 2 * Rounding)))
            ? new MaskedImage(Colours, Seen, White, CanClip, Rounding)
            {
                Present = Seen,
                Noise = noise,
                range = range,
                unmendedNoise = noise,
            }
            : Mended(noise);
    }

    private MaskedImage Mended(float noise)
    {
        Plane? seen = null;
        Plane[] mended =
        [
            .. Colours.Select(
                (colour, i) => Recycling.Only(() => Impulses.Remove(colour, Math.Max(noise, 2 * Rounding), rows?[i]))
            ),
        ];
        foreach ((Plane before, Plane after) in Colours.Zip(mended).Where(pair => pair.First != pair.Second))
        {
            seen ??= Seen?.Clone() ?? Plane.Unset(before.Width, before.Height).Fill(1);
            seen.Set(seen, before, after, (known, a, b) => known & Vector512.Equals(a, b));
        }

        return new MaskedImage(mended, seen ?? Seen, White, CanClip, Rounding)
        {
            Unmended = Colours,
            Present = Seen,
            Noise = noise,
            range = (seen ?? Seen) is null ? range : null,
            rows = seen is null ? rows : null,
        };
    }

    private static (float Least, float Greatest) RangeOf(Plane[] colours) =>
        Work.Select(colours.Length, i => colours[i].Range())
            .Aggregate((a, b) => (Math.Min(a.Least, b.Least), Math.Max(a.Greatest, b.Greatest)));

    private static (float Least, float Greatest) RangeOf(RowExtremes[][] colours)
    {
        (float least, float greatest) = (float.MaxValue, float.MinValue);
        foreach (RowExtremes row in colours.SelectMany(rows => rows))
        {
            (least, greatest) = (Math.Min(least, row.Least), Math.Max(greatest, row.Greatest));
        }

        return (least, greatest);
    }

    private static Plane Both(Plane? a, Plane b) => a is null ? b : a.Set(a, b, Min);

    // Cameras put 10 or 12 bits in a 16-bit file, and programs store floats up to 255 or 65535.
    private static float WhiteOf(float greatest, bool eightBit)
    {
        const float BrightestHighlight = 24;
        if (greatest > BrightestHighlight)
        {
            return
                Array.Find([255f, 1023, 4095, 16383, 65535], level => greatest <= 1.3f * level) is > 0 and float white
                ? white
                : greatest;
        }

        return eightBit || greatest >= 0.25f || greatest <= 0 ? 1
            : greatest < 16f / 65535 ? greatest
            : Array.Find([255f, 1023, 4095, 16383, 65535], level => greatest <= level / 65535) / 65535;
    }
}
