using Unsmear.Numerics;
using Complex = System.Numerics.Complex;

namespace Unsmear.Benchmarks;

/// <summary>A real 2048x1024 transform, there and back. FftFlat works in double precision and on one thread.</summary>
public class FftBenchmarks
{
    private const int Width = 2048,
        Height = 1024;

    private readonly Plane plane = Scene.Leaves(Width, Height).Planes[0];
    private readonly Spectrum spectrum = new(Width, Height);
    private readonly FftFlat.RealFourierTransform rows = new(Width);
    private readonly FftFlat.FastFourierTransform columns = new(Height);
    private readonly double[][] values =
    [
        .. Enumerable
            .Range(0, Height)
            .Select(y => Enumerable.Range(0, Width + 2).Select(x => Math.Sin(x * y)).ToArray()),
    ];
    private readonly Complex[] column = new Complex[Height];

    [Benchmark(Baseline = true)]
    public void Peer()
    {
        Array.ForEach(values, row => rows.Forward(row));
        for (int x = 0; x <= Width / 2; x++)
        {
            for (int y = 0; y < Height; y++)
            {
                column[y] = new Complex(values[y][2 * x], values[y][(2 * x) + 1]);
            }

            columns.Forward(column);
            columns.Inverse(column);
            for (int y = 0; y < Height; y++)
            {
                (values[y][2 * x], values[y][(2 * x) + 1]) = (column[y].Real, column[y].Imaginary);
            }
        }

        Array.ForEach(values, row =>
            rows.Inverse(System.Runtime.InteropServices.MemoryMarshal.Cast<double, Complex>(row.AsSpan()))
        );
    }

    [Benchmark]
    public void OneThread() => Work.Alone(() => Fft.Inverse(Fft.Forward(plane, spectrum), plane));

    [Benchmark]
    public void AllThreads() => Fft.Inverse(Fft.Forward(plane, spectrum), plane);
}
