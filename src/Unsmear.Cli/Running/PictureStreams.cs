namespace Unsmear.Cli;

/// <summary>Reads and writes pictures by name, where <c>-</c> is the standard stream.</summary>
internal sealed class PictureStreams(Terminal terminal, long? pixelLimit)
{
    public const string Standard = "-";

    public long? PixelLimit => pixelLimit;

    public PictureFile Read(string name) =>
        name == Standard ? PictureFile.Read(terminal.Input, pixelLimit) : PictureFile.Read(name, pixelLimit);

    /// <summary>Refuses an output before any work is spent on it.</summary>
    public static void CheckOutput(string output, IEnumerable<string> inputs, bool overwrite)
    {
        if (output == Standard)
        {
            return;
        }

        if (inputs.Any(input => input != Standard && SafeFile.AreSame(input, output)))
        {
            throw SafeFile.IsAnInput(output);
        }

        SafeFile.RefuseExisting(output, overwrite);
        SafeFile.CheckWritable(output);
    }

    /// <summary>The name of an output that the user chose, if its extension names a format.</summary>
    public static string Named(string output) =>
        output == Standard || Formats.OfName(output) is not null
            ? output
            : throw new UsageException(
                $"The output {output} must end in .png, .jpg, .tif, .webp, .bmp, .pgm, .ppm or .pfm."
            );

    /// <summary>The format that a name asks for; on standard output, the input's own.</summary>
    public static PictureFormat FormatOf(string output, PictureFile input) =>
        Formats.OfName(output) ?? Formats.Writable(input.Format);

    /// <summary>Reads a file, changes each of its pages, and writes it under another name.</summary>
    public void Convert(
        string input,
        string output,
        IEnumerable<string> alsoRead,
        bool overwrite,
        Func<Picture, Picture> change,
        CancellationToken cancellation
    )
    {
        CheckOutput(output, [input, .. alsoRead], overwrite);
        PictureFile file = Read(input).WithEach(change);
        Write(file, output, overwrite, cancellation);
        if (file.LossIn(FormatOf(output, file)) is { } loss)
        {
            terminal.Note($"{input}: {loss}");
        }
    }

    public void Write(PictureFile file, string name, bool overwrite, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (name == Standard)
        {
            file.Write(terminal.Bytes, Formats.Writable(file.Format));
            terminal.Bytes.Flush();
            return;
        }

        SafeFile.CreateFolder(Path.GetDirectoryName(name) ?? "");
        file.Write(name, overwrite);
    }
}
