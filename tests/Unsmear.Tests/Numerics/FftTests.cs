using CsCheck;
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
