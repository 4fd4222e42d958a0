namespace Unsmear.Benchmarks;

/// <summary>The reader on a 1920x1080 picture, and the close reader on 400x300 cells.</summary>
public class NetworkBenchmarks
{
    private static NetworkSetup? setup;

    [Params("reader", "outline")]
    public string Network { get; set; } = "";

    [GlobalSetup]
    public void Prepare()
    {
        setup?.Dispose();
        setup = new NetworkSetup(Network == "reader");
    }

    [Benchmark(Baseline = true)]
    public float OnnxRuntime() => setup!.Theirs();

    [Benchmark]
    public float Ours() => setup!.Ours();
}
