using System.Runtime.Intrinsics;
using CsCheck;
using Complex = System.Numerics.Complex;

namespace Unsmear.Tests.Numerics;

public class VectorLoopTests
{
    private static readonly Gen<Plane> AnyPlane = Gen.Select(Gen.Int[1, 70], Gen.Int[1, 40], Gen.Int, Noise);

    [Fact]
    public void Elementary_functions_match_the_scalar_ones() =>
        Gen.Float[-60f, 60f]
            .Holds(
                x =>
                {
                    Assert.Equal(double.SinPi(x), LaneMath.SinPi(Lane.Of(x))[3], 2e-6);
                    Assert.Equal(double.SinPi(x), LaneMath.Wave(Lane.Of(x)).Im[3], 2e-6);
                    Assert.Equal(double.CosPi(x), LaneMath.Wave(Lane.Of(x)).Re[3], 2e-6);
                    Assert.Equal(1, LaneMath.Exp(Lane.Of(x))[3] / Math.Exp(x), 1e-5);
                    Assert.Equal(x, LaneMath.Log(Lane.Of(MathF.Exp(x)))[3], 1e-5);
                },
                500
            );

    [Fact]
    public void The_disc_transform_matches_its_integral() =>
        Gen.Float[0f, 12f]
            .Holds(x =>
            {
                const int Steps = 20000;
                double integral =
                    Enumerable
                        .Range(0, Steps)
                        .Select(i => (i + 0.5) / Steps)
                        .Average(t => Math.Sqrt(1 - (t * t)) * double.CosPi(x * t))
                    * 4
                    / Math.PI;
                Assert.Equal(integral, LaneMath.Jinc(Lane.Of(x))[0], 1e-5);
            });

    [Fact]
    public void Means_and_ranges_ignore_the_padding() =>
        AnyPlane.Holds(plane =>
        {
            Plane shifted = plane.Map(v => v + Lane.Of(3));
            float[] values = new Picture(shifted).Values();
            Assert.Equal(values.Average(), shifted.Mean(), 1e-5);
            Assert.Equal((values.Min(), values.Max()), shifted.Range());
        });

    [Fact]
    public void A_row_s_extremes_are_those_of_its_pixels_and_any_value_that_is_not_finite_spoils_them() =>
        Gen.Select(AnyPlane, Gen.Int[0, 100])
            .Holds(c =>
            {
                Plane plane = c.Item1.Map(v => v + Lane.Of(3));
                float[] row = plane.Row(0).ToArray();
                float steepest = row.Zip(row.Skip(1), (a, b) => Math.Abs(a - b)).DefaultIfEmpty().Max();
                Assert.Equal(
                    new Unsmear.Imaging.RowExtremes(row.Min(), row.Max(), steepest),
                    Unsmear.Imaging.RowExtremes.Of(plane)[0]
                );
                plane[c.Item2 % plane.Width, 0] = c.Item2 % 2 == 0 ? float.NaN : float.PositiveInfinity;
                Assert.True(float.IsNaN(Unsmear.Imaging.RowExtremes.Of(plane)[0].Least));
            });

    [Fact]
    public void A_square_matrix_multiplies_each_lane() =>
        Gen.Int[1, 40]
            .Holds(size =>
            {
                (Plane weights, Plane values, var matrix) = (
                    Noise(size, size, 1),
                    Noise(32, size, 2),
                    new SquareMatrix(size)
                );
                ComplexLanes[] vector = new ComplexLanes[size],
                    product = new ComplexLanes[size];
                for (int j = 0; j < size; j++)
                {
                    weights.Row(j).CopyTo(matrix.Column(j));
                    vector[j] = new ComplexLanes(values.Vectors(j)[0], values.Vectors(j)[1]);
                }

                matrix.Multiply(vector, product);
                for (int i = 0; i < size * 32; i++)
                {
                    (int row, int lane) = Math.DivRem(i, 32);
                    Assert.Equal(
                        Enumerable.Range(0, size).Sum(j => weights[row, j] * values[lane, j]),
                        lane < 16 ? product[row].Re[lane] : product[row].Im[lane - 16],
                        1e-4
                    );
                }
            });

    [Fact]
    public void Transposing_swaps_the_coordinates() =>
        AnyPlane.Holds(plane =>
            AssertClose(
                Pixels.Of(plane.Height, plane.Width, 1, (x, y, _) => plane[y, x]),
                new Picture(plane.Transposed()),
                0
            )
        );

    [Fact]
    public void A_box_mean_repeats_the_border() =>
        AnyPlane.Holds(plane =>
            AssertClose(
                Pixels.Of(plane.Width, plane.Height, 1, (x, y, _) =>
                    Enumerable
                        .Range(0, 25)
                        .Average(i =>
                            plane[
                                Math.Clamp(x - 2 + (i % 5), 0, plane.Width - 1),
                                Math.Clamp(y - 2 + (i / 5), 0, plane.Height - 1)
                            ]
                        )
                ),
                new Picture(plane.BoxMean(2)),
                1e-6
            )
        );

    [Fact]
    public void The_cosine_transform_matches_its_definition_and_inverts()
    {
        Plane row = Noise(32, 1, 5);
        Vector512<float>[] coefficients = new Vector512<float>[8],
            back = new Vector512<float>[8];
        Cosines.Forward(ref row[0, 0], 1, ref coefficients[0], 1);
        Cosines.Inverse(ref coefficients[0], 1, ref back[0], 1);
        for (int k = 0; k < 8; k++)
        {
            Assert.Equal(
                Enumerable.Range(0, 8).Sum(n => row[3 + n, 0] * double.CosPi((n + 0.5) * k / 8))
                    * Math.Sqrt(k == 0 ? 0.125 : 0.25),
                coefficients[k][3],
                1e-6
            );
            Assert.Equal(row[3 + k, 0], back[k][3], 1e-6);
        }
    }

    [Fact]
    public void A_Toeplitz_solution_satisfies_its_system() =>
        Gen.Int[1, 40]
            .Holds(size =>
            {
                Complex[] column =
                [
                    .. Enumerable.Range(0, size).Select(k => Complex.FromPolarCoordinates(Math.Pow(0.7, k), 0.9 * k)),
                ];
                Complex[] right = [.. Enumerable.Range(0, size).Select(k => new Complex(Math.Sin(k), Math.Cos(3 * k)))];
                ComplexLanes[] values = [.. right.Select(Spread)];
                var factors = new ComplexLanes[ToeplitzSolver.FactorLength(values.Length)];
                ToeplitzSolver.Factor([.. column.Select(Spread)], 0, factors);
                ToeplitzSolver.Solve(factors, values);
                for (int i = 0; i < size; i++)
                {
                    Complex sum = Enumerable
                        .Range(0, size)
                        .Aggregate(Complex.Zero, (total, j) =>
                            total
                            + (
                                (i >= j ? column[i - j] : Complex.Conjugate(column[j - i]))
                                * new Complex(values[j].Re[5], values[j].Im[5])
                            )
                        );
                    Assert.InRange((sum - right[i]).Magnitude, 0, 1e-4);
                }
            });

    [Fact]
    public void The_products_of_rows_add_up_over_chunks() =>
        Gen.Select(Gen.Int[1, 22], Gen.Int[1, 3 * Gram.Chunk])
            .Holds(c =>
            {
                (Plane rows, int count) = (Noise(c.Item2 * Lane.Count, c.Item1, 7), c.Item1);
                var products = new Gram(count);
                for (int first = 0, length; first < rows.Groups; first += length)
                {
                    length = Math.Min(Gram.Chunk, rows.Groups - first);
                    for (int row = 0; row < count; row++)
                    {
                        rows.Vectors(row).Slice(first, length).CopyTo(products.Row(row));
                    }

                    products.Add(length);
                }

                foreach (
                    (int i, int j) in from i in Enumerable.Range(0, count)
                    from j in Enumerable.Range(0, i + 1)
                    select (i, j)
                )
                {
                    Assert.Equal(
                        Enumerable.Range(0, rows.Width).Sum(x => (double)rows[x, i] * rows[x, j]),
                        products[i, j],
                        1e-3
                    );
                }
            });

    [Fact]
    public void Bytes_are_rounded_and_clipped_alike_all_along_a_row()
    {
        float[] awkward =
        [
            float.NaN,
            -1,
            0,
            0.49f / 255,
            0.51f / 255,
            0.5f,
            254.6f / 255,
            1,
            7,
            float.PositiveInfinity,
            float.NegativeInfinity,
        ];
        (byte[] levels, byte[] bytes) = ([0, 0, 0, 0, 1, 128, 255, 255, 255, 255, 0], new byte[187]);
        Pixels.Of(bytes.Length, 1, 1, (x, _, _) => awkward[x % awkward.Length]).CopyToBytes(bytes);
        Assert.Equal(bytes.Select((_, x) => levels[x % levels.Length]), bytes);
    }

    [Fact]
    public void An_error_in_one_item_reaches_the_caller_unwrapped() =>
        Assert.Throws<UnsmearException>(() =>
            Work.Each(100, i => _ = i == 57 ? throw new UnsmearException("Failed.") : 0)
        );

    [Fact]
    public void Loops_within_uneven_items_do_each_item_once()
    {
        var done = new int[3, 400, 5];
        Work.Each(3, i =>
            Work.Each(i == 2 ? 400 : 1, j => Work.Each(5, k => Interlocked.Increment(ref done[i, j, k])))
        );
        Assert.Equal(
            [(1, 402 * 5), (0, 798 * 5)],
            done.Cast<int>().CountBy(times => times).Select(each => (each.Key, each.Value))
        );
    }

    [Fact]
    public void Work_that_is_alone_keeps_to_its_thread() =>
        Assert.Equal(
            [Environment.CurrentManagedThreadId],
            Work.Alone(() => Work.Select(50, _ => Work.Select(2000, _ => Environment.CurrentManagedThreadId)))
                .SelectMany(ids => ids)
                .Distinct()
        );

    [Theory]
    [InlineData(2.4f)]
    [InlineData(1 / 2.4f)]
    [InlineData(-0.58f)]
    public void A_power_is_good_to_a_few_parts_in_a_million(float exponent) =>
        Assert.All(Enumerable.Range(-300, 500).Select(i => MathF.Pow(1.03f, i)), x =>
            Assert.Equal(1, LaneMath.Pow(Lane.Of(x), exponent)[3] / Math.Pow(x, exponent), 3e-6)
        );

    private static ComplexLanes Spread(Complex value) =>
        new(Lane.Of((float)value.Real), Lane.Of((float)value.Imaginary));
}
