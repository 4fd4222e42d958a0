using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Priors;

/// <summary>
/// The belief that every 8x8 patch is sparse in cosines, which holds for stripes and textures as well as for edges.
/// Each patch at every position is shrunk by the Wiener gains of the same patch of a cleaner pilot, and the patches are
/// averaged, the sparser ones counting more. The transforms run down the rows and then across, sixteen patches a vector.
/// </summary>
internal static class PatchPrior
{
    private const int Side = 8, BandRows = 64;

    /// <param name="noisy">The plane to clean.</param>
    /// <param name="pilot">An estimate of the clean plane.</param>
    /// <param name="variances">The variance of the noise at each of the 64 coefficients, vertical frequency first.</param>
    /// <param name="localFactor">A factor of those variances for each pixel, or null.</param>
    /// <param name="rowStep">Patches start on every so many rows.</param>
    /// <param name="phase">The first of those rows.</param>
    public static Plane Shrink(Plane noisy, Plane pilot, float[] variances, Plane? localFactor, int rowStep, int phase)
    {
        const int Rim = Side - 1;
        Plane clean = noisy.Blank();
        Work.Each((noisy.Height + BandRows - 1) / BandRows, band =>
        {
            int top = band * BandRows, rows = Math.Min(BandRows, noisy.Height - top), width = RoundUp(noisy.Width + Rim) + Side, height = rows + (2 * Rim);
            Plane source = noisy.MirroredWindow(-Rim, top - Rim, width, height), guide = pilot.MirroredWindow(-Rim, top - Rim, width, height);
            Plane? factor = localFactor?.Window(-Rim + (Side / 2), top - Rim + (Side / 2), width, height);
            Plane sum = source.Blank(), total = source.Blank();
            Plane sourceColumns = new(width, Side), guideColumns = new(width, Side), shrunk = new(width, Side), weights = new(width, 1);
            for (int y = phase; y < rows + Rim; y += rowStep)
            {
                Down(source, y, sourceColumns);
                Down(guide, y, guideColumns);
                Across(sourceColumns, guideColumns, variances, factor is null ? default : factor.Vectors(y), shrunk, weights);
                Up(shrunk, weights, y, sum, total);
            }

            clean.Paste(sum.Set(sum, total, (value, weight) => value / weight).Crop(Rim, Rim, noisy.Width, rows), 0, top);
        });
        return clean;
    }

    private static void Down(Plane plane, int y, Plane columns)
    {
        Span<Lanes> from = MemoryMarshal.Cast<float, Lanes>(plane.Floats[(y * plane.Stride)..]), to = MemoryMarshal.Cast<float, Lanes>(columns.Floats);
        for (int i = 0; i < plane.Groups; i++)
        {
            Cosines.Forward(ref MemoryMarshal.GetReference(MemoryMarshal.Cast<Lanes, float>(from[i..])), plane.Stride, ref to[i], plane.Groups + 1);
        }
    }

    private static void Across(Plane source, Plane guide, float[] variances, Span<Lanes> factors, Plane shrunk, Plane weights)
    {
        Span<Lanes> block = stackalloc Lanes[Side * Side], pilot = stackalloc Lanes[Side * Side], values = stackalloc Lanes[Side], carried = stackalloc Lanes[(Side + 1) * Side];
        for (int i = 0; i < source.Groups - 1; i++)
        {
            Lanes factor = factors.IsEmpty ? Lanes.One : factors[i], kept = Lanes.Zero;
            Lanes energy = Lanes.Zero;
            for (int v = 0; v < Side; v++)
            {
                Cosines.Forward(ref source.Row(v)[i * Count], 1, ref block[v * Side], 1);
                Cosines.Forward(ref guide.Row(v)[i * Count], 1, ref pilot[v * Side], 1);
            }

            for (int k = 1; k < pilot.Length; k++)
            {
                energy = MulAdd(pilot[k] * pilot[k], Of(variances[128 + k]), energy);
            }

            energy = MulAdd(Sqrt(energy), Of(variances[129 + 64]), energy * variances[130 + 64]) + Of(variances[131 + 64]);
            for (int k = 0; k < pilot.Length; k++)
            {
                Lanes size = Abs(pilot[k]), power = MulAdd(size, size + Of(variances[128 + 64]), MulAdd(energy, Of(variances[64 + k]), Of(1e-20f))), gain = power / MulAdd(factor, Of(variances[k]), power);
                block[k] *= gain;
                kept = MulAdd(gain, gain, kept);
            }

            Lanes weight = variances[196] > 0 ? Lanes.One / Max(kept, 1) : Lanes.One;
            for (int v = 0; v < Side; v++)
            {
                Cosines.Inverse(ref block[v * Side], 1, ref values[0], 1);
                shrunk.Vectors(v)[i] = Overlaid(values, weight, carried.Slice(v * Side, Side));
            }

            values.Fill(Lanes.One);
            weights.Vectors(0)[i] = Overlaid(values, weight, carried[(Side * Side)..]);
        }
    }

    // Column u of the patch in lane j belongs to pixel j + u, so the last lanes spill into the next vector.
    [MethodImpl(Inline)]
    private static Lanes Overlaid(Span<Lanes> columns, Lanes weight, Span<Lanes> before)
    {
        Lanes sum = columns[0] * weight;
        for (int u = 1; u < Side; u++)
        {
            Lanes now = columns[u] * weight;
            sum += Shifted(before[u], now, u);
            before[u] = now;
        }

        return sum;
    }

    private static void Up(Plane shrunk, Plane weights, int y, Plane sum, Plane total)
    {
        Span<Lanes> values = stackalloc Lanes[Side], from = MemoryMarshal.Cast<float, Lanes>(shrunk.Floats), weight = weights.Vectors(0);
        Span<Lanes> sums = MemoryMarshal.Cast<float, Lanes>(sum.Floats[(y * sum.Stride)..]), totals = MemoryMarshal.Cast<float, Lanes>(total.Floats[(y * sum.Stride)..]);
        for (int i = 0, step = sum.Groups + 1; i < sum.Groups - 1; i++)
        {
            Cosines.Inverse(ref from[i], step, ref values[0], 1);
            for (int row = 0; row < Side; row++)
            {
                sums[(row * step) + i] += values[row];
                totals[(row * step) + i] += weight[i];
            }
        }
    }
}
