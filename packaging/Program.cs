using System.Runtime.InteropServices;
using Unsmear.Packaging;

string[] known = ["linux-x64", "linux-arm64", "osx-x64", "osx-arm64", "win-x64", "win-arm64"];
string family =
    OperatingSystem.IsWindows() ? "win"
    : OperatingSystem.IsMacOS() ? "osx"
    : "linux";
string own = $"{family}-{RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant()}";
string[] systems = args.Length == 0 ? [own] : args;
if (systems.Except(known).FirstOrDefault() is { } unknown)
{
    Console.Error.WriteLine(
        $"There is no archive for '{unknown}'. Name any of {string.Join(", ", known)}, or none for this machine's."
    );
    return 2;
}

foreach (string system in systems)
{
    // Native code can be linked only on its own system.
    if (
        new Archive(system, isNative: system == own).Build() is not { } path
        || (system == own ? new Bindings(system).Build() : []) is not { } bindings
    )
    {
        Console.Error.WriteLine(
            $"The archive for {system} was not built. Native code needs a C linker: gcc or clang, Xcode, or Visual C++."
        );
        return 1;
    }

    Console.WriteLine(string.Join(Environment.NewLine, [path, .. bindings]));
}

return 0;
