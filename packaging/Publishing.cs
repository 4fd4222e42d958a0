using System.Diagnostics;
using System.Reflection;

namespace Unsmear.Packaging;

/// <summary>Compiles a project of the repository for one system.</summary>
internal static class Publishing
{
    public static string Repository { get; } =
        typeof(Publishing)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(each => each.Key == "Repository")
            .Value!;

    /// <summary>The folder of its files; null if the build failed, which has then said why.</summary>
    /// <param name="project">Its folder under <c>src</c>.</param>
    /// <param name="system">A .NET runtime identifier.</param>
    /// <param name="isNative">Whether it is compiled to native code, or else brings the .NET runtime along.</param>
    public static string? Publish(string project, string system, bool isNative)
    {
        string work = Path.Join(Repository, "artifacts", "work", system),
            files = Path.Join(work, project);
        if (Directory.Exists(files))
        {
            Directory.Delete(files, recursive: true);
        }

        using var publish = Process.Start(
            "dotnet",
            [
                "publish",
                Path.Join(Repository, "src", project),
                "--runtime",
                system,
                "--self-contained",
                "--output",
                files,
                "--artifacts-path",
                work,
                $"-p:NativeCommand={isNative}",
                "-p:RunAnalyzers=false",
                "-p:EnforceCodeStyleInBuild=false",
            ]
        );
        publish.WaitForExit();
        return publish.ExitCode == 0 ? files : null;
    }
}
