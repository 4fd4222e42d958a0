using Unsmear.Numerics;

namespace Unsmear.Benchmarks;

/// <summary>The library on a grey 2048x1024 picture, told nothing, against the default on a straight smear.</summary>
[MemoryDiagnoser]
public class RestoreBenchmarks
{
    private static readonly Picture Sharp = Scene.Leaves(2048 + 42, 1024 + 42);
    private static readonly Lazy<Picture> Line = Shot(Camera.Straight(29.7, 135)),
        Bent = Shot(Camera.Curved(28, 20, 0.12, 0));
    private static readonly Lazy<Picture> Tangle = Shot(
        (_, _, t) => ((18 * t) + (4 * Math.Sin(4 * Math.PI * t)), 7 * Math.Cos(4 * Math.PI * t))
    );
    private static readonly Lazy<Picture> Rows = Shot(Camera.Straight(29, 0)),
        Steps = Shot(
            (x, _, t) =>
                (
                    t
                        * (
                            x < 600 ? 16
                            : x < 1300 ? 21
                            : 26
                        ),
                    0
                )
        );
    private static readonly Lazy<Picture> Roll = Shot((x, y, t) => (0.012 * t * (1900 - y), 0.012 * t * (x - 1000)));
    private static readonly Lazy<Picture> TallSteps = new(() =>
        new Picture(Steps.Value.Planes[0].MirroredWindow(0, 0, 2048, 10240))
    );

    [Benchmark]
    public Estimate EstimateLine() => Restorer.Estimate(Line.Value);

    [Benchmark]
    public Restoration Fast() => Restore(Line, BlurKind.Line, Quality.Fast);

    [Benchmark(Baseline = true)]
    public Restoration Balanced() => Restore(Line, BlurKind.Line);

    [Benchmark]
    public Restoration Best() => Restore(Line, BlurKind.Line, Quality.Best);

    [Benchmark]
    public Restoration BentPath() => Restore(Bent, BlurKind.Path);

    [Benchmark]
    public Restoration TangledPath() => Restore(Tangle, BlurKind.Path);

    [Benchmark]
    public Restoration Segments() => Restore(Steps, BlurKind.Varying);

    [Benchmark]
    public Restoration SegmentsTenTimesThePixels() => Restore(TallSteps, BlurKind.Varying);

    [Benchmark]
    public Restoration SmoothField() => Restore(Roll, BlurKind.Varying);

    [Benchmark]
    public Restoration BalancedLookingOnlyForLines() =>
        Restorer.Restore(Line.Value, new RestoreOptions { Model = BlurKind.Line });

    [Benchmark]
    public Restoration AlongRowsBalanced() => AlongRows(null);

    [Benchmark]
    public Restoration AlongRowsTikhonovRows() => AlongRows(new NamedMethod(Method.TikhonovRows));

    [Benchmark]
    public Restoration AlongRowsTikhonov2D() => AlongRows(new NamedMethod(Method.Tikhonov2D));

    [Benchmark]
    public Restoration AlongRowsTikhonovMatrix() => AlongRows(new NamedMethod(Method.TikhonovMatrix));

    private static Restoration AlongRows(NamedMethod? method) =>
        Restorer.Restore(
            Rows.Value,
            new RestoreOptions
            {
                Length = 29,
                Angle = 0,
                Method = method,
            }
        );

    private static Lazy<Picture> Shot(Camera.Motion motion) => new(() => Camera.Take(Sharp, motion, 30).Blurred);

    // A time means nothing if the search took another way.
    private static Restoration Restore(Lazy<Picture> picture, BlurKind expected, Quality quality = Quality.Balanced)
    {
        Restoration result = Restorer.Restore(picture.Value, new RestoreOptions { Quality = quality });
        return result.Estimate.Blur.Kind == expected
            ? result
            : throw new InvalidOperationException($"Found {result.Estimate.Blur.Describe()}.");
    }
}
