namespace Unsmear.Tests;

internal static class Repository
{
    public static string Root { get; } = Above(AppContext.BaseDirectory);

    private static string Above(string folder) =>
        File.Exists(Path.Join(folder, "Unsmear.slnx")) ? folder : Above(Path.GetDirectoryName(folder));
}
