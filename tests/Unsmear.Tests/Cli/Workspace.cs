using System.Text;
using System.Text.Json;
using Unsmear.Cli;
using Unsmear.Files;

namespace Unsmear.Tests.Cli;

public sealed record Outcome(int Status, byte[] Bytes, string Errors)
{
    public string Output => Encoding.UTF8.GetString(Bytes);

    public JsonElement[] Lines =>
        [
            .. Output
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(line => JsonDocument.Parse(line).RootElement),
        ];

    public string OnlyError => Assert.Single(Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries));
}

/// <summary>A temporary folder in which a test runs the command.</summary>
public abstract class Workspace : IDisposable
{
    protected static readonly Shot Smeared = Camera.Smear(Scene.Leaves(280, 240), 15, 40);

    protected string Folder { get; } = Directory.CreateTempSubdirectory("unsmear-").FullName;

    protected string[] Contents =>
        [
            .. Directory
                .GetFiles(Folder, "*", SearchOption.AllDirectories)
                .Select(path => Path.GetRelativePath(Folder, path).Replace('\\', '/'))
                .Order(StringComparer.Ordinal),
        ];

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static Outcome Run(params string[] arguments) => Pipe([], arguments);

    protected static Outcome Pipe(byte[] input, params string[] arguments) => Pipe(input, arguments, default);

    protected static Outcome Pipe(byte[] input, string[] arguments, CancellationToken cancellation)
    {
        using var output = new MemoryStream();
        using var errors = new StringWriter();
        int status = Application.Run(
            arguments,
            new Terminal(new MemoryStream(input), output, errors, isInteractive: false),
            cancellation
        );
        return new Outcome(status, output.ToArray(), errors.ToString());
    }

    protected static Outcome Succeed(params string[] arguments)
    {
        Outcome outcome = Run(arguments);
        Assert.True(outcome.Status == 0, outcome.Errors);
        return outcome;
    }

    protected string PathOf(string name) => Path.Join(Folder, name);

    protected string Save(string name, Picture picture, SampleDepth depth = SampleDepth.EightBit)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name)));
        new PictureFile(picture, depth).Write(PathOf(name));
        return PathOf(name);
    }

    protected string Save(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    protected string Save(string name, string text) => Save(name, Encoding.UTF8.GetBytes(text));

    protected Picture Load(string name) => PictureFile.Read(PathOf(name)).Picture;
}
