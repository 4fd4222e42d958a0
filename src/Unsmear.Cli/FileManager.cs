using System.Runtime.InteropServices;

namespace Unsmear.Cli;

/// <summary>Tells a double click from a command that was typed.</summary>
internal static partial class FileManager
{
    /// <summary>Whether it looks as if one started this process.</summary>
    public static bool StartedUs()
    {
        if (OperatingSystem.IsWindows())
        {
            // Explorer makes a console for us alone.
            return !Console.IsOutputRedirected && ConsoleProcesses([0, 0], 2) == 1;
        }

        // Finder has a new shell run the full path from the home folder. On Linux there is a desktop, and no terminal.
        return OperatingSystem.IsMacOS()
            ? !Console.IsOutputRedirected
                && Variable("_") == Environment.ProcessPath
                && Environment.CurrentDirectory == Variable("HOME")
            : (Variable("DISPLAY") ?? Variable("WAYLAND_DISPLAY")) is not null && !HasTerminal() && !IsOutputKept();
    }

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;

    // A script or an editor reads the output through a pipe, and must get the help. A desktop logs it or drops it.
    private static bool IsOutputKept() =>
        new FileInfo("/proc/self/fd/1").LinkTarget?.StartsWith("pipe:", StringComparison.Ordinal) == true;

    private static bool HasTerminal()
    {
        try
        {
            File.OpenHandle("/dev/tty").Dispose();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    [LibraryImport("kernel32", EntryPoint = "GetConsoleProcessList")]
    private static partial uint ConsoleProcesses([Out] uint[] processes, uint room);
}
