using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Blurs;

/// <summary>
/// A smear that differs from pixel to pixel, as a sparse matrix. Sixteen neighbours share a list of offsets but
/// each has its own weights, so a cut between them is exact; rows share the list for as long as the field barely
/// changes.
/// </summary>
internal sealed class VaryingOperator : IBlurOperator
{
    private const int LongestRun = 16;

    // Rows share weights until their smears differ by this many pixels.
    private const float Tolerance = 0.25f;

    private readonly Box frame;
    private readonly int stride,
        bandRows;
    private readonly bool equalSamples;
    private readonly Smear bend;
    private readonly List<Run>[] bands;

    /// <param name="field">The smear of each pixel of the frame.</param>
    /// <param name="frame">
    /// Where the frame lies on the canvas: at a whole vector, with <see cref="Margins"/> around it.
    /// </param>
    /// <param name="canvas">A plane of the canvas's size.</param>
    /// <param name="equalSamples">
    /// Whether to weigh pixels as the papers do, rather than as a band-limited scene needs.
    /// </param>
    public VaryingOperator(SmearField field, Box frame, Plane canvas, bool equalSamples = false)
    {
        (this.frame, stride, this.equalSamples, bend) = (frame, canvas.Stride, equalSamples, field.Bend);
        bandRows = RoundUp((2 * Margins(field).Y) + 1);
        var known = new ConcurrentDictionary<(Lanes, Lanes), Taps>();
        bands = Work.Select((frame.Height + bandRows - 1) / bandRows, band =>
            Runs(field, band * bandRows, Math.Min(frame.Height, (band + 1) * bandRows), known)
        );
    }

    /// <summary>How far outside the frame the operator reads.</summary>
    public static (int X, int Y) Margins(SmearField field) =>
        field.Reach is var (x, y) ? ((int)x + 3, (int)y + 3) : default;

    /// <summary>
    /// The frame's place on, and the size of, the smallest canvas that suits the operator and the Fourier transform.
    /// </summary>
    public static (Box Frame, int Width, int Height) Layout(SmearField field, int leastX = 0, int leastY = 0)
    {
        (int x, int y) = Margins(field);
        (x, y) = (Math.Max(x, leastX), Math.Max(y, leastY));
        var frame = new Box(RoundUp(x), y, field.X.Width, field.X.Height);
        return (frame, FftSize.AtLeast(RoundUp(frame.Right) + x, Count), FftSize.AtLeast(frame.Bottom + y + 4, 2));
    }

    /// <summary>Writes the frame, and zeros around it.</summary>
    public void Apply(Plane scene, Plane blurred)
    {
        for (int y = 0; y < blurred.Height; y++)
        {
            bool inFrame = y >= frame.Y && y < frame.Bottom;
            blurred.Row(y)[..(inFrame ? frame.X : blurred.Width)].Clear();
            blurred.Row(y)[frame.Right..].Clear();
        }

        Work.Each(bands.Length, band =>
            bands[band].ForEach(run => Gather(run, ref scene.Floats[run.Place], ref blurred.Floats[run.Place]))
        );
    }

    public void ApplyAdjoint(Plane blurred, Plane scene)
    {
        // A band's light reaches only its neighbours, so the even ones can run together, and then the odd ones.
        scene.Fill(0);
        for (int parity = 0; parity < 2; parity++)
        {
            Work.Each((bands.Length + 1 - parity) / 2, half =>
                bands[(2 * half) + parity]
                    .ForEach(run => Scatter(run, ref blurred.Floats[run.Place], ref scene.Floats[run.Place]))
            );
        }
    }

    private static float Largest(Lanes values)
    {
        float largest = values[0];
        for (int lane = 1; lane < Count; lane++)
        {
            largest = Math.Max(largest, values[lane]);
        }

        return largest;
    }

    private void Gather(Run run, ref float scene, ref float blurred)
    {
        (int[] offsets, Lanes[] weights) = run.Taps;
        for (int row = 0; row < run.Rows; row += 4)
        {
            // Past the run's end, the last row is simply done again.
            nuint r0 = (nuint)(row * stride),
                r1 = At(row + 1),
                r2 = At(row + 2),
                r3 = At(row + 3);
            Lanes a = Lanes.Zero,
                b = a,
                c = a,
                d = a;
            for (int tap = 0; tap < offsets.Length; tap++)
            {
                ref float from = ref Unsafe.Add(ref scene, offsets[tap]);
                Lanes weight = weights[tap];
                (a, b) = (
                    MulAdd(Vector512.LoadUnsafe(ref from, r0), weight, a),
                    MulAdd(Vector512.LoadUnsafe(ref from, r1), weight, b)
                );
                (c, d) = (
                    MulAdd(Vector512.LoadUnsafe(ref from, r2), weight, c),
                    MulAdd(Vector512.LoadUnsafe(ref from, r3), weight, d)
                );
            }

            a.StoreUnsafe(ref blurred, r0);
            b.StoreUnsafe(ref blurred, r1);
            c.StoreUnsafe(ref blurred, r2);
            d.StoreUnsafe(ref blurred, r3);
        }

        nuint At(int row) => (nuint)(Math.Min(row, run.Rows - 1) * stride);
    }

    private void Scatter(Run run, ref float blurred, ref float scene)
    {
        (int[] offsets, Lanes[] weights) = run.Taps;
        (nuint step, nuint end) = ((nuint)stride, (nuint)(run.Rows * stride));
        for (int tap = 0; tap < offsets.Length; tap++)
        {
            ref float to = ref Unsafe.Add(ref scene, offsets[tap]);
            Lanes weight = weights[tap];
            for (nuint row = 0; row < end; row += step)
            {
                MulAdd(Vector512.LoadUnsafe(ref blurred, row), weight, Vector512.LoadUnsafe(ref to, row))
                    .StoreUnsafe(ref to, row);
            }
        }
    }

    private List<Run> Runs(SmearField field, int top, int bottom, ConcurrentDictionary<(Lanes, Lanes), Taps> known)
    {
        var runs = new List<Run>();
        for (int i = 0; i < field.X.Groups; i++)
        {
            Lanes inside = field.X.Inside(i);
            for (int first = top, rows; first < bottom; first += rows)
            {
                for (
                    rows = 1;
                    rows < LongestRun
                        && first + rows < bottom
                        && !Vector512.GreaterThanAny(Gap(first, first + rows), Of(Tolerance));
                    rows++
                ) { }

                Taps taps = known.GetOrAdd((Middle(field.X), Middle(field.Y)), smears =>
                    TapsOf(smears.Item1, smears.Item2)
                );
                runs.Add(
                    new Run(
                        ((frame.Y + first) * stride) + frame.X + (i * Count),
                        rows,
                        i < field.X.Groups - 1
                            ? taps
                            : taps with
                            {
                                Weights = [.. taps.Weights.Select(weight => weight & inside)],
                            }
                    )
                );

                Lanes Middle(Plane part) =>
                    ((part.Vectors(first)[i] + part.Vectors(first + rows - 1)[i]) * 0.5f) & inside;
            }

            Lanes Gap(int a, int b) =>
                (
                    Abs(field.X.Vectors(a)[i] - field.X.Vectors(b)[i])
                    + Abs(field.Y.Vectors(a)[i] - field.Y.Vectors(b)[i])
                ) & inside;
        }

        return runs;
    }

    // The mean of interpolation weights at points along each lane's smear.
    private Taps TapsOf(Lanes dx, Lanes dy)
    {
        (float leastX, float mostX, float leastY, float mostY) = (
            -Largest(-dx),
            Largest(dx),
            -Largest(-dy),
            Largest(dy)
        );
        (int reachX, int reachY) = (ReachOf(leastX, mostX, bend.X), ReachOf(leastY, mostY, bend.Y));
        int steps = (4 * Math.Max(reachX, reachY)) + 1,
            width = (2 * reachX) + 1;
        Span<Lanes> scratch = Scratch<Lanes>.Take(width * ((2 * reachY) + 2)),
            across = scratch[..width],
            grid = scratch[width..];
        grid.Clear();
        bool alongAxis = equalSamples && bend == default && (dx == Lanes.Zero || dy == Lanes.Zero);
        for (int at = 0; alongAxis && at < grid.Length; at++)
        {
            grid[at] =
                SampledKernel.Box(Abs(dx), (at % width) - reachX)
                * SampledKernel.Box(Abs(dy), (at / width) - reachY)
                * (1000f * steps);
        }

        for (int step = 0; !alongAxis && step < steps; step++)
        {
            float t = ((step + 0.5f) / steps) - 0.5f;

            // A pixel gathers from where the scene came from, which is against the bend.
            (float bowX, float bowY) = (
                (float)(bend.X * ((1 / 12f) - (t * t))),
                (float)(bend.Y * ((1 / 12f) - (t * t)))
            );
            (int left, int right) = Touched((t * leastX) + bowX, (t * mostX) + bowX, reachX);
            (int top, int bottom) = Touched((t * leastY) + bowY, (t * mostY) + bowY, reachY);
            for (int x = left; x <= right; x++)
            {
                across[x + reachX] = Weight((dx * t) - Of(x - bowX));
            }

            for (int y = top; y <= bottom; y++)
            {
                Lanes down = Weight((dy * t) - Of(y - bowY));
                for (int x = left + reachX; x <= right + reachX; x++)
                {
                    grid[((y + reachY) * width) + x] += across[x] * down;
                }
            }
        }

        // A step's weights sum to 1, so this drops what is under a hundredth of a pixel's share of the line.
        (List<int> offsets, List<Lanes> weights, Lanes total) = ([], [], Lanes.Zero);
        for (int at = 0; at < grid.Length; at++)
        {
            if (Vector512.GreaterThanAny(Abs(grid[at]), Of(0.02f)))
            {
                offsets.Add((((at / width) - reachY) * stride) + (at % width) - reachX);
                weights.Add(grid[at]);
                total += grid[at];
            }
        }

        return new Taps([.. offsets], [.. weights.Select(weight => weight / total)]);

        static int ReachOf(float least, float most, double bend) =>
            (int)((Math.Max(most, -least) / 2) + (Math.Abs(bend) / 6)) + 2;

        static (int First, int Last) Touched(float a, float b, int reach) =>
            (
                Math.Max(-reach, (int)MathF.Floor(Math.Min(a, b)) - 1),
                Math.Min(reach, (int)MathF.Floor(Math.Max(a, b)) + 2)
            );
    }

    private Lanes Weight(Lanes distance) => equalSamples ? Max(Lanes.One - Abs(distance), 0) : Trail.Cubic(distance);

    private sealed record Taps(int[] Offsets, Lanes[] Weights);

    private sealed record Run(int Place, int Rows, Taps Taps);
}
