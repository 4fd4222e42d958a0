namespace Unsmear.Numerics;
internal static class Tune
{
    private static readonly System.Collections.Concurrent.ConcurrentDictionary<string, float?> Known = new();
    public static float Get(string name, double fallback) => Known.GetOrAdd(name, n => Environment.GetEnvironmentVariable("T_" + n) is { } s ? float.Parse(s, System.Globalization.CultureInfo.InvariantCulture) : null) ?? (float)fallback;
    public static readonly System.Diagnostics.Stopwatch Clock = System.Diagnostics.Stopwatch.StartNew();
    public static bool On => Get("log", 0) > 0;
    public static void Log(string text) { if (On) { Console.Error.WriteLine($"[{Clock.ElapsedMilliseconds}] {text}"); } }
}
