using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>A frame of a job.</summary>
/// <param name="Input">The input's full path.</param>
/// <param name="Name">
/// The output's name below the folder; null for a frame of a sequence that only lends its spectrum.
/// </param>
/// <param name="Replaces">The file that was in its place when the job was made, and that may be replaced.</param>
internal sealed record JobFrame(string Input, string? Name, FileStamp? Replaces);

/// <summary>A message to a worker: one frame, or one stretch of a sequence.</summary>
/// <param name="Folder">The output folder's full path.</param>
/// <param name="OptionsStamp">The stamp of the options.</param>
/// <param name="Options">
/// The options as JSON; null if they are too long for a message, and so only in the folder.
/// </param>
/// <param name="PixelLimit">The most pixels to accept in a file.</param>
/// <param name="Frames">The frames.</param>
internal sealed record Job(
    string Folder,
    long OptionsStamp,
    string? Options,
    long? PixelLimit,
    IReadOnlyList<JobFrame> Frames
)
{
    /// <summary>
    /// The latest version. Version 2 adds the options <c>measure</c>, <c>trail</c>, <c>mask</c>, <c>emptyScene</c>,
    /// <c>fields</c>, <c>mosaic</c> and <c>prior</c>, and blurs of version 2. Version 3 adds <c>subject</c>, and blurs
    /// of version 3.
    /// </summary>
    public const int Version = 3;

    /// <summary>
    /// The earliest version whose workers understand the options, so that they take every job that they can.
    /// </summary>
    public int Needs { get; init; } = 1;

    /// <summary>The full path of an earlier frame whose findings spare work. An older worker ignores it.</summary>
    public string? Earlier { get; init; }

    /// <summary>Far below the server's megabyte, since every job repeats them.</summary>
    public const int LongestOptions = 4096;

    public static int NeededFor(RestoreOptions options) =>
        options.Subject != Subject.Auto ? 3
        : options
            is {
                Measure: null,
                Trail: null,
                Mask: null,
                EmptyScene: null,
                Fields: Fields.Auto,
                Mosaic: Mosaic.Auto,
                Prior: Prior.Learned
            }
            ? BlurJson.VersionFor(options.Blur)
        : Math.Max(2, BlurJson.VersionFor(options.Blur));

    /// <summary>The job, or null if it is of a later version.</summary>
    public static Job? Parse(string json) =>
        JsonLine.Read(json, "A job", fields =>
            fields.Number("version") > Version
                ? null
                : new Job(
                    fields.Text("folder"),
                    fields.Count("optionsStamp"),
                    fields.Has("options") ? fields.Text("options") : null,
                    fields.Has("pixelLimit") ? fields.Count("pixelLimit") : null,
                    [
                        .. fields
                            .Objects("frames")
                            .Select(frame => new JobFrame(
                                frame.Text("input"),
                                frame.Has("name") ? frame.Text("name") : null,
                                frame.Has("size") ? new FileStamp(frame.Count("size"), frame.Count("time")) : null
                            )),
                    ]
                )
                {
                    Earlier = fields.Has("earlier") ? fields.Text("earlier") : null,
                }
        );

    public string Format() =>
        JsonLine.Of(writer =>
        {
            JsonFields.WriteNumbers(writer, ("version", Needs), ("pixelLimit", PixelLimit));
            writer.WriteString("folder", Folder);
            writer.WriteNumber("optionsStamp", OptionsStamp);
            writer.WriteString("options", Options);
            if (Earlier is not null)
            {
                writer.WriteString("earlier", Earlier);
            }

            JsonFields.WriteList(writer, "frames", Frames, (_, frame) =>
            {
                writer.WriteString("input", frame.Input);
                writer.WriteString("name", frame.Name);
                if (frame.Replaces is { } old)
                {
                    writer.WriteNumber("size", old.Size);
                    writer.WriteNumber("time", old.Time);
                }
            });
        });
}

/// <summary>A frame that was set aside.</summary>
internal sealed record Failure(string Input, string Error)
{
    public static Failure Parse(string json) =>
        JsonLine.Read(json, "A failure", fields => new Failure(fields.Text("input"), fields.Text("error")));

    public string Format() =>
        JsonLine.Of(writer =>
        {
            writer.WriteNumber("version", 1);
            writer.WriteString("input", Input);
            writer.WriteString("error", Error);
        });
}
