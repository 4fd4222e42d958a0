using System.ComponentModel;
using System.Diagnostics;

namespace Unsmear.Files;

/// <summary>Another program, started with no shell. It never outlives this object, or the cancellation.</summary>
internal sealed class ChildProcess : IDisposable
{
    private readonly Process process;
    private readonly Thread listener;
    private readonly CancellationToken cancellation;
    private readonly CancellationTokenRegistration onCancel;

    /// <param name="program">Its path, from <see cref="Find"/>.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="hear">Told each line of its standard error, and then null, on a thread of its own.</param>
    /// <param name="cancellation">Kills it.</param>
    public ChildProcess(
        string program,
        IEnumerable<string> arguments,
        Action<string?> hear,
        CancellationToken cancellation
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            CreateNoWindow = true,
            Environment = { ["AV_LOG_FORCE_NOCOLOR"] = "1" },
        };
        try
        {
            process = Process.Start(start)!;
        }
        catch (Win32Exception error)
        {
            throw new UnsmearException(
                ErrorCode.Dependency,
                $"{program} cannot be started: {new Win32Exception(error.NativeErrorCode).Message}.",
                error
            );
        }

        listener = new Thread(() =>
        {
            while (process.StandardError.ReadLine() is { } line)
            {
                hear(line);
            }

            hear(null);
        })
        {
            IsBackground = true,
        };
        listener.Start();
        (this.cancellation, onCancel) = (cancellation, cancellation.Register(Kill));
    }

    public Stream Input => process.StandardInput.BaseStream;

    public Stream Output => process.StandardOutput.BaseStream;

    /// <summary>
    /// A program's path; null if it is not installed. .NET would also look in the current folder, which may hold
    /// anything.
    /// </summary>
    public static string? Find(string name) =>
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => folder.Trim('"'))
            .Where(Path.IsPathFullyQualified)
            .Select(folder => Path.Join(folder, OperatingSystem.IsWindows() ? $"{name}.exe" : name))
            .FirstOrDefault(File.Exists);

    /// <summary>Runs a program to its end.</summary>
    public static (int Status, string Output, List<string> Errors) Run(
        string program,
        IEnumerable<string> arguments,
        CancellationToken cancellation
    )
    {
        var errors = new List<string>();
        using var child = new ChildProcess(
            program,
            arguments,
            line => errors.AddRange(line is null ? [] : [line]),
            cancellation
        );
        child.Input.Close();
        string output = child.process.StandardOutput.ReadToEnd();
        return (child.Wait(), output, errors);
    }

    /// <summary>Its exit status, once all its lines have been heard.</summary>
    public int Wait()
    {
        process.WaitForExit();
        listener.Join();

        // Ctrl-C reaches it too, and may do so before it reaches us.
        if (process.ExitCode is 130 or 255)
        {
            cancellation.WaitHandle.WaitOne(TimeSpan.FromSeconds(0.5));
        }

        cancellation.ThrowIfCancellationRequested();
        return process.ExitCode;
    }

    public void Dispose()
    {
        onCancel.Dispose();
        Kill();
        process.WaitForExit();
        listener.Join();
        process.Dispose();
    }

    // The program may be a script that starts the real one.
    private void Kill() => process.Kill(entireProcessTree: true);
}
