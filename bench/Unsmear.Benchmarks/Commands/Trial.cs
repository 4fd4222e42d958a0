using System.Diagnostics;
using System.Globalization;
using Unsmear.Files;

namespace Unsmear.Benchmarks.Commands;

/// <summary>The seconds and the peak memory of a process.</summary>
internal readonly record struct Cost(double Seconds, double Megabytes, string Errors)
{
    public override string ToString() => $"{Seconds:0.00} s, {Megabytes:0} MB";
}

/// <summary>A temporary folder in which whole commands are timed. It needs GNU time.</summary>
internal sealed class Trial(string tool) : IDisposable
{
    private readonly List<Process> started = [];

    public string Tool { get; } = Path.GetFullPath(tool);

    public string Folder { get; } = Directory.CreateTempSubdirectory("unsmear-bench-").FullName;

    /// <summary>A smeared scene of any size, mirrored from one that the camera has time to take.</summary>
    public static Picture Smeared(int width, int height, double length, int channels = 1)
    {
        Picture tile = Camera
            .Smear(
                Scene.Leaves(Math.Min(width, 2048) + 100, Math.Min(height, 1024) + 100, channels: channels),
                length,
                0
            )
            .Blurred;
        return new Picture([
            .. tile.Planes.Select(plane => Numerics.PlaneLayout.MirroredWindow(plane, 0, 0, width, height)),
        ]);
    }

    public string Save(string name, Picture picture)
    {
        new PictureFile(picture).Write(Path.Join(Folder, name));
        return Path.Join(Folder, name);
    }

    /// <summary>Fills a new folder with copies of a frame.</summary>
    public void Frames(string folder, Picture frame, int count)
    {
        byte[] bytes = File.ReadAllBytes(Save($"{folder}.pgm", frame));
        Directory.CreateDirectory(Path.Join(Folder, folder));
        Parallel.For(0, count, index => File.WriteAllBytes(Path.Join(Folder, folder, $"{index:0000000}.pgm"), bytes));
        Time("sync");
    }

    /// <summary>Times a shell line, in which $unsmear is the tool.</summary>
    public Cost Time(string line, int status = 0)
    {
        var clock = Stopwatch.StartNew();
        using Process process = Launch($"exec /usr/bin/time -f %M env {line} >/dev/null");
        string[] errors = process.StandardError.ReadToEnd().TrimEnd().Split('\n');
        process.WaitForExit();
        return process.ExitCode == status
            ? new Cost(
                clock.Elapsed.TotalSeconds,
                double.Parse(errors[^1], CultureInfo.InvariantCulture) * 1024 / 1e6,
                errors[0]
            )
            : throw new InvalidOperationException($"{line} ended with {process.ExitCode}: {errors[0]}");
    }

    /// <summary>Starts a shell line that runs until it is killed, or the trial ends.</summary>
    public Process Start(string line)
    {
        started.Add(Launch($"exec {line}"));
        return started[^1];
    }

    public void Dispose()
    {
        foreach (Process process in started)
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    private Process Launch(string line) =>
        Process.Start(
            new ProcessStartInfo("bash", ["-c", line])
            {
                WorkingDirectory = Folder,
                RedirectStandardError = true,
                RedirectStandardOutput = true,
                Environment = { ["unsmear"] = Tool },
            }
        )!;
}
