using Unsmear.Imaging;
using Unsmear.Numerics;
using Unsmear.Preparation;

namespace Unsmear.Benchmarks;

/// <summary>
/// What it costs to look for bars, fields and the like in a plain 2048x1024 picture, beside restoring it.
/// </summary>
public class NoticingBenchmarks
{
    private static readonly Picture Photo = Camera.Smear(Scene.Leaves(2048 + 42, 1024 + 42), 29.7, 135).Blurred;
    private static readonly MaskedImage Masked = MaskedImage.Of(Photo);
    private static readonly RestoreOptions Stated = new()
    {
        Length = 29.7,
        Angle = 135,
        Quality = Quality.Fast,
    };

    [Benchmark(Baseline = true)]
    public Restoration Restoring() => Restorer.Restore(Photo);

    [Benchmark]
    public bool Noticing() => IsPlain(new RestoreOptions());

    [Benchmark]
    public Restoration RestoringFastAsStated() => Restorer.Restore(Photo, Stated);

    [Benchmark]
    public bool NoticingInHaste() => IsPlain(Stated);

    private static bool IsPlain(RestoreOptions options)
    {
        using Recycling scope = Recycling.Open();
        return new Exposure(Masked, options).IsPlain
            ? true
            : throw new InvalidOperationException("Something was noticed in a plain picture.");
    }
}
