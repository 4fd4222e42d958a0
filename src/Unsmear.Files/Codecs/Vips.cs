using NetVips;

namespace Unsmear.Files;

/// <summary>Sets up libvips, which is loaded only when a file needs it, and turns its errors into ours.</summary>
internal static class Vips
{
    private static readonly Lazy<bool> Ready = new(() =>
    {
        if (!ModuleInitializer.VipsInitialized)
        {
            return false;
        }

        // Its cache would keep pictures alive, its own threads only compete with ours, and its warnings go to the
        // terminal.
        Cache.Max = 0;
        NetVips.NetVips.Concurrency = 1;
        NetVips.NetVips.BlockUntrusted = true;
        Log.SetLogHandler(
            "VIPS",
            Enums.LogLevelFlags.Warning | Enums.LogLevelFlags.Info | Enums.LogLevelFlags.Message,
            (_, _, _) => { }
        );
        return true;
    });

    public static T Run<T>(ErrorCode code, string failure, Func<T> job)
    {
        if (!Ready.Value)
        {
            throw new UnsmearException(
                ErrorCode.Dependency,
                "The codec library libvips cannot be loaded on this system; BMP and PNM files work without it."
            );
        }

        try
        {
            return job();
        }
        catch (VipsException error)
        {
            string[] lines = error.Message.Split(
                '\n',
                StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
            );
            string cause = lines.ElementAtOrDefault(1) ?? lines.FirstOrDefault() ?? "no reason given";
            throw new UnsmearException(code, $"{failure} ({cause.TrimEnd('.')}).", error);
        }
    }
}
