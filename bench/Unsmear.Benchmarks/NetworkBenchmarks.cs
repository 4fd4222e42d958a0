namespace Unsmear.Benchmarks;

/// <summary>The gate on a 1920x1080 picture, and the outline network on 400x300 cells.</summary>
public class NetworkBenchmarks
{
    private static NetworkSetup? setup;

    [Params("gate", "outline")]
    public string Network { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        setup?.Dispose();
        setup = new NetworkSetup(Network == "gate");
    }

    [Benchmark(Baseline = true)]
    public float OnnxRuntime() => setup!.Theirs();

    [Benchmark]
    public float Ours() => setup!.Ours();
}
