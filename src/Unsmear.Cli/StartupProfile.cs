using System.Runtime;
using System.Runtime.CompilerServices;

namespace Unsmear.Cli;

/// <summary>
/// Lets the runtime note which methods a command compiled, and compile them on an idle core the next time, which saves
/// about a tenth of a second. The notes lie in the user's cache folder, and the command works the same without them.
/// </summary>
internal sealed class StartupProfile : IDisposable
{
    private readonly string kept,
        own;

    private StartupProfile(string kept) => (this.kept, own) = (kept, $"{kept}.{Environment.ProcessId}");

    /// <summary>
    /// Starts the profile of `restore`, `estimate` or `fuse`; null for other commands, for native code, or with no
    /// cache.
    /// </summary>
    public static StartupProfile? Start(string[] arguments)
    {
        arguments =
            arguments is [string first, ..] && Formats.IsPictureName(first) ? ["restore", .. arguments] : arguments;
        if (
            !RuntimeFeature.IsDynamicCodeCompiled
            || arguments is not [("restore" or "estimate" or "fuse") and string command, ..]
            || CacheFolder() is not { } folder
        )
        {
            return null;
        }

        // Each run works on a copy, since the runtime can crash on a profile that two runs wrote at once.
        var profile = new StartupProfile(
            Path.Join(folder, Array.IndexOf(arguments, "fast") < 0 ? command : $"{command}-fast")
        );
        return Quietly(() =>
        {
            Directory.CreateDirectory(folder);
            if (File.Exists(profile.kept))
            {
                File.Copy(profile.kept, profile.own, overwrite: true);
            }

            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(Path.GetFileName(profile.own));
            File.Delete(profile.own);
        })
            ? profile
            : null;
    }

    public void Dispose()
    {
        ProfileOptimization.StartProfile(null);
        Quietly(() => File.Move(own, kept, overwrite: true));
    }

    private static string? CacheFolder()
    {
        string? root = OperatingSystem.IsWindows()
            ? Environment.GetEnvironmentVariable("LOCALAPPDATA")
            : Environment.GetEnvironmentVariable("XDG_CACHE_HOME")
                ?? (
                    Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home
                        ? Path.Join(home, ".cache")
                        : null
                );
        return root is not null && Path.IsPathRooted(root) ? Path.Join(root, "unsmear") : null;
    }

    private static bool Quietly(Action step)
    {
        try
        {
            step();
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
