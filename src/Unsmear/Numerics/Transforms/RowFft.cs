using System.Collections.Concurrent;
using System.Numerics;
using System.Runtime.InteropServices;

namespace Unsmear.Numerics;

/// <summary>
/// The Fourier transform of each row of a real plane. A row of even length is read as half as many complex numbers,
/// z[n] = x[2n] + i·x[2n+1], and the spectra of its even and odd samples are then told apart by their symmetry.
/// </summary>
internal sealed class RowFft
{
    // Strips lie far apart in memory, so each is asked for this many turns early.
    private const int Ahead = 2;

    private static readonly ConcurrentDictionary<int, RowFft> Plans = new();

    private readonly int width;
    private readonly FftPlan plan;
    private readonly Vector2[] twiddles;

    private RowFft(int width)
    {
        this.width = width;
        plan = FftPlan.For(IsEven ? width / 2 : width);
        twiddles = new Vector2[(width / 4) + 1];
        for (int k = 0; k < twiddles.Length; k++)
        {
            (double sin, double cos) = double.SinCosPi(-2.0 * k / width);
            twiddles[k] = new Vector2((float)cos, (float)sin);
        }
    }

    private bool IsEven => width % 2 == 0;

    public static RowFft For(int width) => Plans.GetOrAdd(width, static n => new RowFft(n));

    /// <summary>
    /// Leaves row y's spectrum at place y of the strips. If <paramref name="turned"/>, the plane's columns are taken as
    /// its rows.
    /// </summary>
    public void Forward(Plane plane, Spectrum rows, bool turned = false) =>
        Forward(rows, turned ? plane.ReadGroup : (band, columns) => Transposer.ReadBand(plane, band, columns));

    /// <summary>The same for rows that are made as they are needed, and so never leave the cache.</summary>
    public void ForwardRows(Spectrum rows, Action<int, Span<Lanes>> make) => Forward(rows, (band, columns) =>
        {
            int groups = Lane.Groups(width),
                count = Math.Min(Lane.Count, rows.Height - (band * Lane.Count));
            Span<Lanes> made = Scratch<Lanes>.TakeSecond(Lane.Count * (groups + 1));
            made[(count * (groups + 1))..].Clear();
            for (int row = 0; row < count; row++)
            {
                make((band * Lane.Count) + row, made.Slice(row * (groups + 1), groups));
            }

            Transposer.ReadRows(made, groups, columns);
        });

    /// <summary>
    /// The reverse of <see cref="Forward(Plane, Spectrum, bool)"/>, times <paramref name="scale"/>, into a plane that
    /// may be smaller. Bands of rows before <paramref name="firstRow"/> are left alone.
    /// </summary>
    public void Inverse(Spectrum rows, Plane plane, float scale = 1, bool turned = false, int firstRow = 0) =>
        Inverse(
            rows,
            (firstRow / Lane.Count)..Lane.Groups(turned ? plane.Width : plane.Height),
            scale,
            turned ? plane.WriteGroup : (band, columns) => Transposer.WriteBand(columns, plane, band)
        );

    /// <summary>The reverse of <see cref="ForwardRows"/>.</summary>
    public void InverseRows(Spectrum rows, float scale, Action<int, Span<Lanes>> take) =>
        Inverse(rows, ..Lane.Groups(rows.Height), scale, (band, columns) =>
        {
            int groups = Lane.Groups(width);
            Span<Lanes> made = Scratch<Lanes>.TakeSecond(Lane.Count * (groups + 1));
            Transposer.WriteRows(columns, made, groups);
            for (int row = 0; row < Math.Min(Lane.Count, rows.Height - (band * Lane.Count)); row++)
            {
                take((band * Lane.Count) + row, made.Slice(row * (groups + 1), groups));
            }
        });

    private void Forward(Spectrum rows, Action<int, Span<Lanes>> read) =>
        Work.Rows(width * Lane.Count, Lane.Groups(rows.Height), band =>
        {
            Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(Lane.RoundUp(width) + (rows.Strips * Lane.Count));
            Span<ComplexLanes> sorted = scratch[..(rows.Strips * Lane.Count)],
                packed = scratch[sorted.Length..];
            Span<Lanes> columns = MemoryMarshal.Cast<ComplexLanes, Lanes>(packed);
            read(band, columns);
            for (int x = width - 1; !IsEven && x >= 0; x--)
            {
                packed[x] = new ComplexLanes(columns[x], Lanes.Zero);
            }

            plan.Forward(packed);
            Unpack(packed, sorted);
            sorted[((width / 2) + 1)..].Clear();
            for (int strip = 0; strip < rows.Strips; strip++)
            {
                Prefetch.All(rows.Band(Math.Min(strip + Ahead, rows.Strips - 1), band));
                Transposer.Turn(sorted[(strip * Lane.Count)..], rows.Band(strip, band));
            }
        });

    private void Inverse(Spectrum rows, Range bands, float scale, Action<int, Span<Lanes>> write) =>
        Work.Rows(width * Lane.Count, bands.End.Value - bands.Start.Value, index =>
        {
            int band = bands.Start.Value + index;
            Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(Lane.RoundUp(width) + (rows.Strips * Lane.Count));
            Span<ComplexLanes> sorted = scratch[..(rows.Strips * Lane.Count)],
                packed = scratch[sorted.Length..];
            Span<Lanes> columns = MemoryMarshal.Cast<ComplexLanes, Lanes>(packed);
            for (int strip = 0; strip < rows.Strips; strip++)
            {
                Prefetch.All(rows.Band(Math.Min(strip + Ahead, rows.Strips - 1), band));
                Transposer.Turn(rows.Band(strip, band), sorted[(strip * Lane.Count)..]);
            }

            Pack(sorted, packed, Lane.Of(scale / width));
            plan.Inverse(packed);
            for (int x = 0; !IsEven && x < width; x++)
            {
                columns[x] = packed[x].Re;
            }

            columns[width..Lane.RoundUp(width)].Clear();
            write(band, columns);
        });

    private void Unpack(Span<ComplexLanes> packed, Span<ComplexLanes> sorted)
    {
        int[] place = plan.PlaceOf;
        int half = width / 2;
        for (int k = 0; !IsEven && k <= half; k++)
        {
            sorted[k] = packed[place[k]];
        }

        for (int k = 0; IsEven && k <= half / 2; k++)
        {
            ComplexLanes a = packed[place[k]],
                b = packed[place[k == 0 ? 0 : half - k]].Conjugate;
            ComplexLanes even = (a + b) * Lane.Of(0.5f);
            ComplexLanes odd =
                (a - b) * new ComplexLanes(Lane.Of(0.5f * twiddles[k].Y), Lane.Of(-0.5f * twiddles[k].X));
            sorted[half - k] = (even - odd).Conjugate;
            sorted[k] = even + odd;
        }
    }

    private void Pack(Span<ComplexLanes> sorted, Span<ComplexLanes> packed, Lanes scale)
    {
        int[] place = plan.PlaceOf;
        int half = width / 2;
        sorted[0].Im = Lanes.Zero;
        if (!IsEven)
        {
            for (int k = 0; k < width; k++)
            {
                packed[place[k]] = (k <= half ? sorted[k] : sorted[width - k].Conjugate) * scale;
            }

            return;
        }

        sorted[half].Im = Lanes.Zero;
        for (int k = 0; k <= half / 2; k++)
        {
            ComplexLanes a = sorted[k] * scale,
                b = sorted[half - k].Conjugate * scale;
            ComplexLanes even = a + b,
                odd = (a - b) * new ComplexLanes(Lane.Of(twiddles[k].Y), Lane.Of(twiddles[k].X));
            packed[place[k == 0 ? 0 : half - k]] = (even - odd).Conjugate;
            packed[place[k]] = even + odd;
        }
    }
}
