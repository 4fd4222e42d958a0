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

    private int Groups => Lane.Groups(width);

    public static RowFft For(int width) => Plans.GetOrAdd(width, static n => new RowFft(n));

    /// <summary>
    /// Leaves row y's spectrum at place y of the strips. If <paramref name="turned"/>, the plane's columns are taken as
    /// its rows.
    /// </summary>
    public void Forward(Plane plane, Spectrum rows, bool turned = false) =>
        EachBand(rows.Height, (fft: this, plane, rows, turned), static (job, band) =>
        {
            Span<Lanes> columns = MemoryMarshal.Cast<ComplexLanes, Lanes>(job.fft.RoomForBand(job.rows, out _));
            if (job.turned)
            {
                job.plane.ReadGroup(band, columns);
            }
            else
            {
                Transposer.ReadBand(job.plane, band, columns);
            }

            job.fft.ForwardBand(job.rows, band);
        });

    /// <summary>
    /// The same for rows that are made as they are needed, and so never leave the cache. Bands that hold none of
    /// <paramref name="only"/> are taken to be zero.
    /// </summary>
    public void ForwardRows(Spectrum rows, Action<int, Span<Lanes>> make, EndRows? only = null) =>
        EachBand(rows.Height, band =>
        {
            if (only?.Touch(band, rows.Height) == false)
            {
                for (int strip = 0; strip < rows.Strips; strip++)
                {
                    rows.Band(strip, band).Clear();
                }

                return;
            }

            Span<Lanes> columns = MemoryMarshal.Cast<ComplexLanes, Lanes>(RoomForBand(rows, out _)),
                made = RoomForRows();
            made[(EachRow(made, band, rows.Height, make) * (Groups + 1))..].Clear();
            Transposer.ReadRows(made, Groups, columns);
            ForwardBand(rows, band);
        });

    /// <summary>
    /// The reverse of <see cref="Forward"/>, times <paramref name="scale"/>, into a plane that
    /// may be smaller. Bands that hold none of <paramref name="only"/> are left alone.
    /// </summary>
    public void Inverse(Spectrum rows, Plane plane, float scale = 1, bool turned = false, EndRows? only = null) =>
        EachBand(
            turned ? plane.Width : plane.Height,
            (fft: this, rows, plane, scale, turned, only),
            static (job, band) =>
            {
                if (job.only?.Touch(band, job.rows.Height) == false)
                {
                    return;
                }

                Span<Lanes> columns = job.fft.InverseBand(job.rows, band, job.scale);
                if (job.turned)
                {
                    job.plane.WriteGroup(band, columns);
                }
                else
                {
                    Transposer.WriteBand(columns, job.plane, band);
                }
            }
        );

    /// <summary>The reverse of <see cref="ForwardRows"/>.</summary>
    public void InverseRows(Spectrum rows, float scale, Action<int, Span<Lanes>> take, EndRows? only = null) =>
        EachBand(rows.Height, band =>
        {
            if (only?.Touch(band, rows.Height) != false)
            {
                Span<Lanes> made = RoomForRows();
                Transposer.WriteRows(InverseBand(rows, band, scale), made, Groups);
                EachRow(made, band, rows.Height, take);
            }
        });

    /// <summary>Inverse, a change to each row, and forward again, while the rows are in the cache.</summary>
    public void ChangeRows(Spectrum rows, float scale, Action<int, Span<Lanes>> change) =>
        ChangeBands(rows, scale, (band, columns) =>
        {
            Span<Lanes> made = RoomForRows();
            Transposer.WriteRows(columns, made, Groups);
            EachRow(made, band, rows.Height, change);
            Transposer.ReadRows(made, Groups, columns);
        });

    /// <summary>The same without turning them: the change is given a band in which vector x holds column x.</summary>
    public void ChangeBands(Spectrum rows, float scale, Action<int, Span<Lanes>> change) =>
        EachBand(rows.Height, band =>
        {
            change(band, InverseBand(rows, band, scale));
            ForwardBand(rows, band);
        });

    private void EachBand(int height, Action<int> band) => Work.Rows(width * Lane.Count, Lane.Groups(height), band);

    private void EachBand<TState>(int height, TState state, Action<TState, int> band) =>
        Work.Rows(width * Lane.Count, Lane.Groups(height), state, band);

    private Span<Lanes> RoomForRows() => Scratch<Lanes>.TakeSecond(Lane.Count * (Groups + 1));

    // Returns how many rows the band has.
    private int EachRow(Span<Lanes> made, int band, int height, Action<int, Span<Lanes>> visit)
    {
        int count = Math.Min(Lane.Count, height - (band * Lane.Count));
        for (int row = 0; row < count; row++)
        {
            visit((band * Lane.Count) + row, made.Slice(row * (Groups + 1), Groups));
        }

        return count;
    }

    // A band's values in the transform's order, which is also where its columns lie, and its sorted frequencies.
    private Span<ComplexLanes> RoomForBand(Spectrum rows, out Span<ComplexLanes> sorted)
    {
        Span<ComplexLanes> scratch = Scratch<ComplexLanes>.Take(Lane.RoundUp(width) + (rows.Strips * Lane.Count));
        sorted = scratch[..(rows.Strips * Lane.Count)];
        return scratch[sorted.Length..];
    }

    // From the columns that lie in the band's room.
    private void ForwardBand(Spectrum rows, int band)
    {
        Span<ComplexLanes> packed = RoomForBand(rows, out Span<ComplexLanes> sorted);
        Span<Lanes> columns = MemoryMarshal.Cast<ComplexLanes, Lanes>(packed);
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
    }

    private Span<Lanes> InverseBand(Spectrum rows, int band, float scale)
    {
        Span<ComplexLanes> packed = RoomForBand(rows, out Span<ComplexLanes> sorted);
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
        return columns[..Lane.RoundUp(width)];
    }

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
