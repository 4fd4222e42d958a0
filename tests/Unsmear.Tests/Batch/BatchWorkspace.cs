using Unsmear.Tests.Cli;

namespace Unsmear.Tests.Batch;

/// <summary>A workspace with a folder of frames, <c>in</c>.</summary>
public abstract class BatchWorkspace : Workspace
{
    protected string[] Stated { get; private set; } = ["--length", "15", "--angle", "40", "--quality", "fast"];

    /// <summary>Makes each frame take long enough for a kill to land well before the last.</summary>
    protected void SlowDown() => Stated = Stated[..^2];

    protected void SaveFrames(int count, int width = 96)
    {
        foreach (int index in Enumerable.Range(0, count))
        {
            Save(
                $"in/{index}.pgm",
                Camera.Noisy(Smeared.Blurred.Crop(new Box(index % 20, 0, width, 80)), 0.004, index)
            );
        }
    }

    protected string[] Restore(string output, params string[] more) =>
        ["restore", PathOf("in"), "-o", PathOf(output), .. Stated, .. more];

    protected string[] Results(string folder) =>
        Directory.Exists(PathOf(folder)) ? [.. Directory.GetFiles(PathOf(folder)).Order(StringComparer.Ordinal)] : [];

    protected Dictionary<string, DateTime> Times(string folder) =>
        Results(folder).ToDictionary(path => path, File.GetLastWriteTimeUtc);

    protected void AssertSameFiles(string expected, string actual)
    {
        Assert.NotEmpty(Results(expected));
        Assert.Equal(Results(expected).Select(Path.GetFileName), Results(actual).Select(Path.GetFileName));
        Assert.All(Results(expected).Zip(Results(actual)), pair =>
            Assert.Equal(File.ReadAllBytes(pair.First), File.ReadAllBytes(pair.Second))
        );
    }
}
