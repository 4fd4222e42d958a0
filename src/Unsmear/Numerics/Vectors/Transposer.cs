using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Unsmear.Numerics;

/// <summary>Turns 16x16 blocks, so that work along a row can put one row in each lane.</summary>
internal static class Transposer
{
    // Sixteen rows at once are more than the processor follows by itself, so each is asked for this many vectors early.
    private const int Ahead = 4;

    /// <summary>Reads rows 16·band onwards so that vector x holds column x. Rows past the end read as zero.</summary>
    public static void ReadBand(Plane plane, int band, Span<Lanes> columns)
    {
        int rows = Math.Min(Lane.Count, plane.Height - (band * Lane.Count));
        ref Lanes first = ref plane.Vectors(band * Lane.Count)[0];
        Span<Lanes> partial = rows < Lane.Count ? stackalloc Lanes[Lane.Count] : default;
        for (int group = 0; group < plane.Groups; group++)
        {
            ref Lanes target = ref columns.Slice(group * Lane.Count, Lane.Count)[0];
            if (rows == Lane.Count)
            {
                Prefetch.Lines(ref first, group + Ahead, plane.Groups + 1, Lane.Count);
                Turn(ref Unsafe.Add(ref first, group), plane.Groups + 1, ref target, 1);
                continue;
            }

            for (int row = 0; row < rows; row++)
            {
                partial[row] = plane.Vectors((band * Lane.Count) + row)[group];
            }

            Turn(ref partial[0], 1, ref target, 1);
        }
    }

    /// <summary>The reverse of <see cref="ReadBand"/>.</summary>
    public static void WriteBand(Span<Lanes> columns, Plane plane, int band)
    {
        int rows = Math.Min(Lane.Count, plane.Height - (band * Lane.Count));
        ref Lanes first = ref plane.Vectors(band * Lane.Count)[0];
        Span<Lanes> partial = rows < Lane.Count ? stackalloc Lanes[Lane.Count] : default;
        for (int group = 0; group < plane.Groups; group++)
        {
            ref Lanes source = ref columns.Slice(group * Lane.Count, Lane.Count)[0];
            if (rows == Lane.Count)
            {
                Prefetch.Lines(ref first, group + Ahead, plane.Groups + 1, Lane.Count);
                Turn(ref source, 1, ref Unsafe.Add(ref first, group), plane.Groups + 1);
                continue;
            }

            Turn(ref source, 1, ref partial[0], 1);
            for (int row = 0; row < rows; row++)
            {
                plane.Vectors((band * Lane.Count) + row)[group] = partial[row];
            }
        }
    }

    /// <summary>
    /// Turns sixteen rows of this many vectors, each with a spare one after it, so that vector x holds column x.
    /// </summary>
    public static void ReadRows(Span<Lanes> rows, int groups, Span<Lanes> columns)
    {
        for (int group = 0; group < groups; group++)
        {
            Turn(
                ref rows[..(Lane.Count * (groups + 1))][group],
                groups + 1,
                ref columns.Slice(group * Lane.Count, Lane.Count)[0],
                1
            );
        }
    }

    /// <summary>The reverse of <see cref="ReadRows"/>.</summary>
    public static void WriteRows(Span<Lanes> columns, Span<Lanes> rows, int groups)
    {
        for (int group = 0; group < groups; group++)
        {
            Turn(
                ref columns.Slice(group * Lane.Count, Lane.Count)[0],
                1,
                ref rows[..(Lane.Count * (groups + 1))][group],
                groups + 1
            );
        }
    }

    /// <summary>
    /// Reads the band that starts this many bands above the middle into the real parts, and its mirror image below the
    /// middle into the imaginary parts. Beyond the plane, its first and last rows repeat.
    /// </summary>
    public static void ReadMirroredBands(Plane plane, int distance, Span<ComplexLanes> columns) =>
        MoveMirroredBands(plane, distance, columns, write: false);

    /// <summary>The reverse of <see cref="ReadMirroredBands"/>.</summary>
    public static void WriteMirroredBands(Span<ComplexLanes> columns, Plane plane, int distance) =>
        MoveMirroredBands(plane, distance, columns, write: true);

    /// <summary>Turns sixteen complex vectors into a separate place.</summary>
    public static void Turn(Span<ComplexLanes> from, Span<ComplexLanes> to)
    {
        ref ComplexLanes source = ref MemoryMarshal.GetReference(from[..Lane.Count]);
        ref ComplexLanes target = ref MemoryMarshal.GetReference(to[..Lane.Count]);
        Turn(ref source.Re, 2, ref target.Re, 2);
        Turn(ref source.Im, 2, ref target.Im, 2);
    }

    /// <summary>Turns each run of sixteen vectors into a separate place.</summary>
    public static void TurnBlocks(Span<Lanes> from, Span<Lanes> to)
    {
        for (int start = 0; start < from.Length; start += Lane.Count)
        {
            Turn(ref from.Slice(start, Lane.Count)[0], 1, ref to.Slice(start, Lane.Count)[0], 1);
        }
    }

    private static void MoveMirroredBands(Plane plane, int distance, Span<ComplexLanes> columns, bool write)
    {
        Span<Lanes> parts = MemoryMarshal.Cast<ComplexLanes, Lanes>(columns[..(plane.Groups * Lane.Count)]),
            partial = stackalloc Lanes[Lane.Count];
        for (int part = 0, way = 1; part < 2; part++, way = -1)
        {
            int first = (plane.Height / 2) - (way * distance * Lane.Count) - part;
            for (int group = 0; group < plane.Groups; group++)
            {
                ref Lanes block = ref parts[(2 * group * Lane.Count) + part];
                bool whole = (uint)first < plane.Height;
                for (int row = 0; !whole && !write && row < Lane.Count; row++)
                {
                    partial[row] = plane.Vectors(Math.Clamp(first + (way * row), 0, plane.Height - 1))[group];
                }

                ref Lanes rows = ref whole ? ref plane.Vectors(first)[group] : ref partial[0];
                nint step = whole ? way * (plane.Groups + 1) : 1;
                Prefetch.Lines(ref rows, whole ? Ahead : 0, step, Lane.Count);
                if (write)
                {
                    Turn(ref block, 2, ref rows, step);
                }
                else
                {
                    Turn(ref rows, step, ref block, 2);
                }

                for (int row = 0; !whole && write && row < Lane.Count; row++)
                {
                    if ((uint)(first + (way * row)) < plane.Height)
                    {
                        plane.Vectors(first + (way * row))[group] = partial[row];
                    }
                }
            }
        }
    }

    private static void Turn(ref Lanes from, nint fromStep, ref Lanes to, nint toStep)
    {
        if (Avx512F.IsSupported)
        {
            // Turn the 4x4 cells in place, then move the cells across the diagonal.
            var (a0, a1, a2, a3) = TurnCells(ref from, fromStep);
            var (b0, b1, b2, b3) = TurnCells(ref Unsafe.Add(ref from, 4 * fromStep), fromStep);
            var (c0, c1, c2, c3) = TurnCells(ref Unsafe.Add(ref from, 8 * fromStep), fromStep);
            var (d0, d1, d2, d3) = TurnCells(ref Unsafe.Add(ref from, 12 * fromStep), fromStep);
            MoveCells(a0, b0, c0, d0, ref to, 4 * toStep);
            MoveCells(a1, b1, c1, d1, ref Unsafe.Add(ref to, toStep), 4 * toStep);
            MoveCells(a2, b2, c2, d2, ref Unsafe.Add(ref to, 2 * toStep), 4 * toStep);
            MoveCells(a3, b3, c3, d3, ref Unsafe.Add(ref to, 3 * toStep), 4 * toStep);
            return;
        }

        if (Avx.IsSupported)
        {
            ref float source = ref Unsafe.As<Lanes, float>(ref from),
                target = ref Unsafe.As<Lanes, float>(ref to);
            (fromStep, toStep) = (fromStep * Lane.Count, toStep * Lane.Count);
            for (int column = 0; column < Lane.Count; column += 4)
            {
                TurnStrip(ref source, fromStep, ref target, toStep);
                TurnStrip(ref Unsafe.Add(ref source, 8 * fromStep), fromStep, ref Unsafe.Add(ref target, 8), toStep);
                source = ref Unsafe.Add(ref source, 4);
                target = ref Unsafe.Add(ref target, column < Lane.Count - 4 ? 4 * toStep : 0);
            }

            return;
        }

        for (int row = 0; row < 4; row++)
        {
            for (int column = 0; column < 4; column++)
            {
                ref Vector128<float> source = ref Unsafe.Add(
                    ref Unsafe.As<Lanes, Vector128<float>>(ref from),
                    (16 * row * fromStep) + column
                );
                ref Vector128<float> target = ref Unsafe.Add(
                    ref Unsafe.As<Lanes, Vector128<float>>(ref to),
                    (16 * column * toStep) + row
                );
                var (low02, high02) = Zip(source, Unsafe.Add(ref source, 8 * fromStep));
                var (low13, high13) = Zip(Unsafe.Add(ref source, 4 * fromStep), Unsafe.Add(ref source, 12 * fromStep));
                (target, Unsafe.Add(ref target, 4 * toStep)) = Zip(low02, low13);
                (Unsafe.Add(ref target, 8 * toStep), Unsafe.Add(ref target, 12 * toStep)) = Zip(high02, high13);
            }
        }
    }

    // Eight rows of four floats. Rows four apart are loaded into one register, so no shuffle has to cross its halves.
    [MethodImpl(Lane.Inline)]
    private static void TurnStrip(ref float from, nint fromStep, ref float to, nint toStep)
    {
        Vector256<float> r0 = Pair(ref from, fromStep),
            r1 = Pair(ref Unsafe.Add(ref from, fromStep), fromStep);
        Vector256<float> r2 = Pair(ref Unsafe.Add(ref from, 2 * fromStep), fromStep),
            r3 = Pair(ref Unsafe.Add(ref from, 3 * fromStep), fromStep);
        Vector256<float> low02 = Avx.UnpackLow(r0, r2),
            high02 = Avx.UnpackHigh(r0, r2),
            low13 = Avx.UnpackLow(r1, r3),
            high13 = Avx.UnpackHigh(r1, r3);
        Avx.UnpackLow(low02, low13).StoreUnsafe(ref to);
        Avx.UnpackHigh(low02, low13).StoreUnsafe(ref Unsafe.Add(ref to, toStep));
        Avx.UnpackLow(high02, high13).StoreUnsafe(ref Unsafe.Add(ref to, 2 * toStep));
        Avx.UnpackHigh(high02, high13).StoreUnsafe(ref Unsafe.Add(ref to, 3 * toStep));

        [MethodImpl(Lane.Inline)]
        static Vector256<float> Pair(ref float row, nint step) =>
            Vector256.Create(Vector128.LoadUnsafe(ref row), Vector128.LoadUnsafe(ref Unsafe.Add(ref row, 4 * step)));
    }

    [MethodImpl(Lane.Inline)]
    private static (Lanes, Lanes, Lanes, Lanes) TurnCells(ref Lanes rows, nint step)
    {
        Lanes r0 = rows,
            r1 = Unsafe.Add(ref rows, step),
            r2 = Unsafe.Add(ref rows, 2 * step),
            r3 = Unsafe.Add(ref rows, 3 * step);
        Lanes low02 = Avx512F.UnpackLow(r0, r2),
            high02 = Avx512F.UnpackHigh(r0, r2);
        Lanes low13 = Avx512F.UnpackLow(r1, r3),
            high13 = Avx512F.UnpackHigh(r1, r3);
        return (
            Avx512F.UnpackLow(low02, low13),
            Avx512F.UnpackHigh(low02, low13),
            Avx512F.UnpackLow(high02, high13),
            Avx512F.UnpackHigh(high02, high13)
        );
    }

    [MethodImpl(Lane.Inline)]
    private static void MoveCells(Lanes a, Lanes b, Lanes c, Lanes d, ref Lanes to, nint step)
    {
        const byte Even = 0b10_00_10_00,
            Odd = 0b11_01_11_01;
        Lanes evenAb = Avx512F.Shuffle4x128(a, b, Even),
            oddAb = Avx512F.Shuffle4x128(a, b, Odd);
        Lanes evenCd = Avx512F.Shuffle4x128(c, d, Even),
            oddCd = Avx512F.Shuffle4x128(c, d, Odd);
        to = Avx512F.Shuffle4x128(evenAb, evenCd, Even);
        Unsafe.Add(ref to, step) = Avx512F.Shuffle4x128(oddAb, oddCd, Even);
        Unsafe.Add(ref to, 2 * step) = Avx512F.Shuffle4x128(evenAb, evenCd, Odd);
        Unsafe.Add(ref to, 3 * step) = Avx512F.Shuffle4x128(oddAb, oddCd, Odd);
    }

    [MethodImpl(Lane.Inline)]
    private static (Vector128<float> Low, Vector128<float> High) Zip(Vector128<float> a, Vector128<float> b) =>
        Sse.IsSupported ? (Sse.UnpackLow(a, b), Sse.UnpackHigh(a, b))
        : AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.ZipLow(a, b), AdvSimd.Arm64.ZipHigh(a, b))
        : (Vector128.Create(a[0], b[0], a[1], b[1]), Vector128.Create(a[2], b[2], a[3], b[3]));
}
