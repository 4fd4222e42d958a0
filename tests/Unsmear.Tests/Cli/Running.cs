using System.Collections.Concurrent;
using System.Diagnostics;

namespace Unsmear.Tests.Cli;

/// <summary>A real process, which is killed when the test is over.</summary>
public sealed class Running : IDisposable
{
    private readonly ConcurrentQueue<string> lines = new();

    private Running(string program, IEnumerable<string> arguments, string folder)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            RedirectStandardInput = true,
            WorkingDirectory = folder,
        };
        Process = Process.Start(start);
        Process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data);
        Process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        Process.BeginOutputReadLine();
        Process.BeginErrorReadLine();
    }

    public static string Command { get; } = Path.Join(AppContext.BaseDirectory, "Unsmear.Cli.dll");

    public Process Process { get; }

    public string Text => string.Join('\n', lines.OfType<string>());

    public static Running Unsmear(params string[] arguments) => new("dotnet", [Command, .. arguments], "");

    public static Running Tool(string name, params string[] arguments) => new(Find(name), arguments, "");

    /// <summary>Starts a line in which <c>unsmear</c> is the command under test.</summary>
    public static Running InShell(string folder, string line) =>
        new(
            Find("bash"),
            ["-c", $"set -e -o pipefail; unsmear() {{ dotnet \"$0\" \"$@\"; }}; {line}", Command],
            folder
        );

    /// <summary>Runs such a line to its end, and returns what it printed.</summary>
    public static string Shell(string folder, string line)
    {
        using Running shell = InShell(folder, line);
        Assert.True(shell.Finish() == 0, $"{line}\n{shell.Text}");
        return shell.Text;
    }

    /// <summary>The program's path; the test is skipped if it is not installed.</summary>
    public static string Find(string name)
    {
        string path = Environment
            .GetEnvironmentVariable("PATH")
            .Split(Path.PathSeparator)
            .Append("/usr/sbin")
            .Select(folder => Path.Join(folder, name))
            .FirstOrDefault(File.Exists);
        Assert.SkipWhen(path is null, $"{name} is not installed.");
        return path;
    }

    // The limit only keeps a broken test from hanging.
    public static void Until(Func<bool> holds)
    {
        for (var clock = Stopwatch.StartNew(); !holds(); Thread.Sleep(5))
        {
            Assert.True(clock.Elapsed < TimeSpan.FromMinutes(2), "What the test waited for did not happen.");
        }
    }

    public int Finish()
    {
        Until(() => Process.HasExited);
        Process.WaitForExit();
        return Process.ExitCode;
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
    }
}
