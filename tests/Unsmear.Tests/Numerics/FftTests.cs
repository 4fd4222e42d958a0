using System.Runtime.Intrinsics;
using CsCheck;
using Unsmear.Blurs;
using Complex = System.Numerics.Complex;

namespace Unsmear.Tests.Numerics;

public class FftTests
{
    private static readonly Gen<int> GoodSize = Gen.Int[1, 100].Select(n => FftSize.AtLeast(n));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 1)]
    [InlineData(15, 9)]
    [InlineData(32, 25)]
    [InlineData(36, 50)]
    [InlineData(46, 13)]
    [InlineData(49, 22)]
    [InlineData(72, 64)]
    [InlineData(1200, 3)]
    [InlineData(4, 1080)]
    public void The_transform_equals_a_direct_sum(int width, int height)
    {
        Plane plane = Noise(width, height, 1);
        Spectrum spectrum = Fft.Forward(plane);
        for (int kx = 0; kx <= width / 2; kx++)
        {
            for (int ky = 0; ky < height; ky += 1 + (height / 60))
            {
                Complex sum = 0;
                for (int i = 0; i < width * height; i++)
                {
                    sum +=
                        plane[i % width, i / width]
                        * Complex.FromPolarCoordinates(
                            1,
                            -2 * Math.PI * (((double)kx * (i % width) / width) + ((double)ky * (i / width) / height))
                        );
                }

                Assert.InRange((sum - spectrum.At(kx, ky)).Magnitude, 0, 1e-4);
            }
        }
    }

    [Fact]
    public void The_inverse_gives_back_any_plane() =>
        Gen.Select(GoodSize, GoodSize, Gen.Int)
            .Holds(c =>
            {
                Plane plane = Noise(c.Item1, c.Item2, c.Item3);
                AssertClose(new Picture(plane), new Picture(Fft.Inverse(Fft.Forward(plane))), 1e-6);
            });

    [Theory]
    [InlineData(12, 11)]
    [InlineData(96, 10)]
    [InlineData(360, 37)]
    [InlineData(2160, 112)]
    [InlineData(1250, 700)]
    public void A_filtered_tail_and_a_corrected_transform_equal_those_of_the_whole_signal(int length, int count)
    {
        (FftPlan plan, Plane noise) = (FftPlan.For(length), Noise(Lane.Count * length, 4, 3));
        ComplexLanes[] signal = Values(0),
            gains = Values(2),
            filtered = [.. signal],
            corrected = [.. signal];
        plan.Forward(filtered);
        Multiply(filtered, 0);
        plan.Inverse(filtered);
        var (ends, tail) = (new TailFilter(plan, count), new ComplexLanes[count]);
        ends.Filter(signal, 0, (_, block, start) => Multiply(block, start), tail);
        AssertSame(filtered[^count..], tail, 1e-5 * length);

        for (int i = 0; i < count; i++)
        {
            corrected[length - count + i] -= gains[i];
        }

        ComplexLanes[] split = [.. signal];
        plan.Forward(corrected);
        ends.ForwardLess(signal, gains.AsSpan(0, count));
        AssertSame(corrected, signal, 1e-6 * length);

        Multiply(corrected, 0);
        plan.Inverse(corrected);
        ends.FilterLess(split, gains.AsSpan(0, count), 0, (_, block, start) => Multiply(block, start));
        AssertSame(corrected, split, 1e-5 * length);

        ComplexLanes[] Values(int row) =>
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(i => new ComplexLanes(noise.Vectors(row)[i], noise.Vectors(row + 1)[i])),
            ];

        void Multiply(Span<ComplexLanes> block, int start)
        {
            for (int i = 0; i < block.Length; i++)
            {
                block[i] *= gains[start + i];
            }
        }

        static void AssertSame(ComplexLanes[] expected, ComplexLanes[] actual, double tolerance) =>
            Assert.InRange(expected.Zip(actual, (a, b) => Math.Sqrt((a - b).Power[5])).Max(), 0, tolerance);
    }

    [Theory]
    [InlineData(7, 4, 48, 90)]
    [InlineData(37, 34, 40, 100)]
    [InlineData(23, 30, 10, 12)]
    public void A_kernel_s_response_is_the_transform_of_its_wrapped_weights(int across, int down, int width, int height)
    {
        (Plane kernel, Plane wrapped) = (Noise(across, down, 4), new Plane(width, height));
        for (int i = 0; i < across * down; i++)
        {
            (int y, int x) = Math.DivRem(i, across);
            wrapped[(x - (across / 2) + (2 * width)) % width, (y - (down / 2) + (2 * height)) % height] += kernel[x, y];
        }

        AssertClose(new Picture(wrapped), new Picture(Fft.Inverse(KernelShape.Response(kernel, width, height))), 1e-5);
    }

    [Fact]
    public void Rows_can_be_changed_between_their_transforms() =>
        Gen.Select(GoodSize, GoodSize, Gen.Int)
            .Holds(c =>
            {
                (Plane plane, Plane other) = (Noise(c.Item1, c.Item2, c.Item3), Noise(c.Item1, c.Item2, 5));
                (RowFft rows, Spectrum spectrum, Plane banded) = (
                    RowFft.For(plane.Width),
                    new(plane.Width, plane.Height),
                    other.Banded()
                );
                rows.Forward(plane, spectrum);
                rows.ChangeRows(spectrum, 2, (y, row) => Multiply(row, other.Vectors(y)));
                rows.ChangeBands(spectrum, 1, (band, columns) => Multiply(columns, banded.Vectors(band)));
                Plane changed = plane.Blank();
                rows.Inverse(spectrum, changed);
                AssertClose(new Picture(plane.Map(other, (a, b) => a * b * b * 2)), new Picture(changed), 1e-5);

                static void Multiply(Span<Vector512<float>> values, Span<Vector512<float>> factors)
                {
                    for (int i = 0; i < values.Length; i++)
                    {
                        values[i] *= factors[i];
                    }
                }
            });

    [Fact]
    public void Rubbish_in_the_padding_changes_nothing()
    {
        Plane clean = Noise(30, 18, 2),
            dirty = clean.Blank();
        dirty.Floats.Fill(float.NaN);
        clean.CopyTo(dirty);
        AssertClose(new Picture(clean), new Picture(Fft.Inverse(Fft.Forward(dirty))), 1e-6);
    }
}
