using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;
using Plane = Unsmear.Numerics.Plane;

namespace Unsmear.Imaging;

/// <summary>
/// Finds salt-and-pepper noise and dead pixels: single pixels far from the median of their neighbours, measured against
/// the noise and the neighbours' own spread. A black or white area agrees with its neighbours, so it is never flagged.
/// </summary>
internal static class Impulses
{
    // A pixel at black or white is suspect already; any other must stand out beyond doubt.
    private const float ExtremeSigmas = 4,
        OtherSigmas = 8,
        OtherSpreads = 4,
        OtherLeast = 0.12f;

    // How far from mid-grey black and white begin.
    private const float Extreme = 0.498f;

    private const int Stretch = 8;

    // For each direction, the two other pairs of neighbours that run the same way, as places in the ring of eight.
    private static ReadOnlySpan<byte> Parallels => [4, 6, 7, 5, 4, 7, 6, 5, 2, 1, 0, 3, 2, 0, 1, 3];

    /// <summary>The plane with its impulses interpolated over, or the plane itself if it has none.</summary>
    /// <param name="plane">The plane.</param>
    /// <param name="noise">The deviation of its noise.</param>
    /// <param name="rows">Its rows' extremes, if they are known.</param>
    public static Plane Remove(Plane plane, float noise, RowExtremes[]? rows)
    {
        // Impulses that touch hide one another, until the outer ones are gone.
        Plane once = Pass(plane, noise, rows);
        return once == plane ? plane : Pass(once, noise);
    }

    /// <summary>Whether a spread of the plane's rows shows too few impulses to mislead a look at the whole.</summary>
    public static bool AreRare(Plane plane, float noise)
    {
        const int Strips = 16,
            Rows = 8;
        const double Rare = 1e-3;
        return Work.Select(Strips, index =>
                {
                    using Recycling scope = Recycling.Open();
                    Plane strip = plane.Window(0, index * plane.Height / Strips, plane.Width, Rows);
                    return Pass(strip, noise).Mean(strip, (a, b) => OneWhere(~Vector512.Equals(a, b)));
                })
                .Average() < Rare;
    }

    /// <summary>False if a row holds no black, no white and no jump.</summary>
    public static bool MayLieIn(RowExtremes row, float noise) =>
        !(row is { Least: > 0.5f - Extreme, Greatest: < 0.5f + Extreme } && row.Steepest < JumpFor(noise));

    private static float JumpFor(float noise) => (OtherSigmas * noise) + OtherLeast;

    private static Plane Pass(Plane plane, float noise, RowExtremes[]? rows = null)
    {
        if (plane.Width < 3 || plane.Height < 3)
        {
            return plane;
        }

        var mended = new Lazy<Plane>(() => Work.Alone(plane.Clone));
        float jump = JumpFor(noise);
        Work.Rows(plane, y =>
        {
            if (rows is not null && !MayLieIn(rows[y], noise))
            {
                return;
            }

            int above = y == 0 ? 1 : y - 1,
                below = y == plane.Height - 1 ? y - 1 : y + 1;
            Span<Lanes> centre = plane.Vectors(y),
                north = plane.Vectors(above),
                south = plane.Vectors(below),
                west = plane.Vectors(y, -1),
                east = plane.Vectors(y, 1);
            Lanes extremeLeast = Of(ExtremeSigmas * noise),
                otherLeast = Of(jump);
            for (int i = 0; i < centre.Length; i++)
            {
                if (
                    i % Stretch == 0
                    && i + Stretch < centre.Length
                    && IsCalm(centre.Slice(i, Stretch + 1), west.Slice(i, Stretch + 1), jump)
                )
                {
                    i += Stretch - 1;
                    continue;
                }

                // Few pixels differ much from a neighbour both down and across.
                Lanes v = centre[i],
                    down = Max(Abs(v - north[i]), Abs(v - south[i])),
                    across = Max(Abs(v - west[i]), Abs(v - east[i]));
                Lanes extreme = Above(Abs(v - Of(0.5f)), Extreme),
                    least = Choose(extreme, extremeLeast, otherLeast);
                if (Vector512.GreaterThanAny(Choose(extreme, down, Min(down, across)), least))
                {
                    Inspect(plane, (above, y, below), i, least, extreme, mended);
                }
            }
        });
        return mended.IsValueCreated ? mended.Value : plane;
    }

    // Most stretches of a row hold no black, no white and no jump, which is quicker to see.
    [MethodImpl(Inline)]
    private static bool IsCalm(ReadOnlySpan<Lanes> values, ReadOnlySpan<Lanes> before, float jump)
    {
        ReadOnlySpan<Vector<float>> here = MemoryMarshal.Cast<Lanes, Vector<float>>(values);
        ReadOnlySpan<Vector<float>> left = MemoryMarshal.Cast<Lanes, Vector<float>>(before)[..here.Length];
        Vector<float> farthest = default,
            steepest = default,
            middle = new(0.5f);
        for (int i = 0; i < here.Length; i++)
        {
            farthest = Vector.MaxNative(farthest, Vector.Abs(here[i] - middle));
            steepest = Vector.MaxNative(steepest, Vector.Abs(here[i] - left[i]));
        }

        return !Vector.GreaterThanAny(
            Vector.MaxNative(farthest - new Vector<float>(Extreme), steepest - new Vector<float>(jump)),
            default
        );
    }

    private static void Inspect(
        Plane plane,
        (int Up, int Y, int Down) rows,
        int i,
        Lanes least,
        Lanes extreme,
        Lazy<Plane> mended
    )
    {
        Lanes x = Ramp(i * Count),
            first = Below(x, 0.5f),
            last = Above(x, plane.Width - 1.5f),
            v = plane.Vectors(rows.Y)[i];
        Span<Lanes> ring =
        [
            Side(rows.Y, -1),
            Side(rows.Y, 1),
            Side(rows.Up, 0),
            Side(rows.Down, 0),
            Side(rows.Up, -1),
            Side(rows.Down, 1),
            Side(rows.Up, 1),
            Side(rows.Down, -1),
        ];
        Span<Lanes> sorted = [ring[0], ring[1], ring[2], ring[3], ring[4], ring[5], ring[6], ring[7]];
        Sort(sorted);
        Lanes median = (sorted[3] + sorted[4]) * 0.5f,
            limit = MulAdd(sorted[5] - sorted[2], Of(OtherSpreads), least);

        // Interpolate along the direction in which the picture changes least.
        Lanes guess = median,
            change = Of(float.MaxValue);
        for (int pair = 0; pair < ring.Length; pair += 2)
        {
            // One pair can agree by chance, so the two pairs beside it vote too, as far as they could be no impulse.
            ReadOnlySpan<byte> beside = Parallels.Slice(2 * pair, 4);
            Lanes one = Abs(ring[beside[0]] - ring[beside[1]]),
                other = Abs(ring[beside[2]] - ring[beside[3]]);
            Lanes mean = (ring[pair] + ring[pair + 1]) * 0.5f,
                gap =
                    Abs(ring[pair] - ring[pair + 1])
                    + Min(one + other, Min(one, other) * 4)
                    + (Abs(mean - median) * 0.1f);
            guess = Choose(Vector512.LessThan(gap, change), mean, guess);
            change = Min(gap, change);
        }

        // A corner of a black or white area has three neighbours like itself, and a grey line has two opposite ones.
        Lanes alike = Lanes.Zero,
            onLine = Lanes.Zero;
        for (int pair = 0; pair < ring.Length; pair += 2)
        {
            Lanes one = Vector512.LessThan(Abs(v - ring[pair]), least),
                other = Vector512.LessThan(Abs(v - ring[pair + 1]), least);
            (alike, onLine) = (alike + OneWhere(one) + OneWhere(other), onLine | (one & other));
        }

        Lanes stands = Choose(
            extreme,
            Below(alike, 2.5f) & Vector512.GreaterThan(Abs(v - guess), least),
            Vector512.GreaterThan(Abs(v - median), limit)
        );
        Lanes impulse = stands & (extreme | ~onLine) & plane.Inside(i);
        if (impulse.AsInt32() != Vector512<int>.Zero)
        {
            mended.Value.Vectors(rows.Y)[i] = Choose(impulse, guess, v);
        }

        Lanes Side(int y, int shift) =>
            Choose(
                shift < 0 ? first
                    : shift > 0 ? last
                    : Lanes.Zero,
                plane.Vectors(y, -shift)[i],
                plane.Vectors(y, shift)[i]
            );
    }

    [MethodImpl(Inline)]
    private static void Sort(Span<Lanes> eight)
    {
        // csharpier-ignore
        ReadOnlySpan<byte> network =
        [
            0, 1, 2, 3, 4, 5, 6, 7,
            0, 2, 1, 3, 4, 6, 5, 7,
            1, 2, 5, 6,
            0, 4, 1, 5, 2, 6, 3, 7,
            2, 4, 3, 5,
            1, 2, 3, 4, 5, 6,
        ];
        for (int i = 0; i < network.Length; i += 2)
        {
            Lanes a = eight[network[i]],
                b = eight[network[i + 1]];
            (eight[network[i]], eight[network[i + 1]]) = (Min(a, b), Max(a, b));
        }
    }
}
