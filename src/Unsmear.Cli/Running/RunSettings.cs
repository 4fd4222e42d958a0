namespace Unsmear.Cli;

/// <summary>What the command line asks of a restoration, be it of one picture, a batch or a video.</summary>
/// <param name="Options">How to restore.</param>
/// <param name="FilesNamed">The files that the options name, which no output may replace.</param>
/// <param name="Overwrite">Whether other files may be replaced.</param>
/// <param name="Json">Whether to print JSON.</param>
/// <param name="PixelLimit">The most pixels to accept in a file.</param>
internal sealed record RunSettings(
    RestoreOptions Options,
    string[] FilesNamed,
    bool Overwrite,
    bool Json,
    long? PixelLimit
);
