namespace Unsmear.Batch.Folders;

/// <summary>One line of a journal.</summary>
/// <param name="Name">The output's name below the folder.</param>
/// <param name="Mark">What it was made from.</param>
/// <param name="Part">The temporary file that held it when the line was written.</param>
internal sealed record JournalRecord(string Name, JournalMark Mark, string Part)
{
    public const int Version = 1;

    public static JournalRecord? Parse(string line)
    {
        double version = Version;
        JournalRecord? record = null;
        try
        {
            record = JsonLine.Read(line, "A record", fields =>
                (version = fields.Number("version")) > Version || fields.Has("error")
                    ? null
                    : new JournalRecord(
                        fields.Text("name"),
                        new JournalMark(
                            new FileStamp(fields.Count("size"), fields.Count("time")),
                            fields.Count("source"),
                            fields.Count("options"),
                            fields.Count("context"),
                            fields.Count("bytes"),
                            fields.Count("at")
                        ),
                        fields.Text("part")
                    )
            );
        }
        catch (UnsmearException)
        {
            // A torn line: its frame was never put in place.
        }

        return version <= Version
            ? record
            : throw new UnsmearException(
                $"The journal was written by a later release; this one reads version {Version}."
            );
    }

    public static PageResult[] PagesOf(string line, Blur? stated) =>
        JsonLine.Read(line, "A record", fields =>
            fields.Objects("pages").Select(page => ResultJson.Read(page, stated)).ToArray()
        );

    public static string Failure(string name, string error) =>
        JsonLine.Of(writer =>
        {
            writer.WriteNumber("version", Version);
            writer.WriteString("name", name);
            writer.WriteString("error", error);
        });

    public string Format(IReadOnlyList<PageResult> pages, Blur? stated) =>
        JsonLine.Of(writer =>
        {
            writer.WriteNumber("version", Version);
            writer.WriteString("name", Name);
            writer.WriteString("part", Part);
            writer.WriteNumber("size", Mark.Input.Size);
            writer.WriteNumber("time", Mark.Input.Time);
            writer.WriteNumber("source", Mark.Source);
            writer.WriteNumber("options", Mark.Options);
            writer.WriteNumber("context", Mark.Context);
            writer.WriteNumber("bytes", Mark.Bytes);
            writer.WriteNumber("at", Mark.At);
            JsonFields.WriteList(writer, "pages", pages, (_, page) => ResultJson.Write(writer, page, stated));
        });
}

/// <summary>What an output was made from.</summary>
/// <param name="Input">The input's size and time.</param>
/// <param name="Source">The stamp of the input's full path.</param>
/// <param name="Options">The stamp of the options.</param>
/// <param name="Context">In a sequence, the stamp of the whole stretch; otherwise 0.</param>
/// <param name="Bytes">The output's size.</param>
/// <param name="At">When it was written, in ticks.</param>
internal readonly record struct JournalMark(
    FileStamp Input,
    long Source,
    long Options,
    long Context,
    long Bytes = 0,
    long At = 0
)
{
    /// <summary>
    /// The marks of a stretch of inputs as they are now. They are taken before reading, so a change during the work is
    /// noticed next time.
    /// </summary>
    public static JournalMark[] Of(IReadOnlyList<string> inputs, OutputFolder folder)
    {
        FileStamp[] files = [.. inputs.Select(input => Stamps.OfFile(input) ?? default)];
        long context = folder.Options.Sequence
            ? Stamps.OfText(
                string.Join(' ', files.Select(file => FormattableString.Invariant($"{file.Size} {file.Time}")))
            )
            : 0;
        return
        [
            .. inputs.Zip(files, (input, file) =>
                new JournalMark(file, Stamps.OfText(Path.GetFullPath(input)), folder.OptionsStamp, context)
            ),
        ];
    }
}
