using Unsmear.Planning;

namespace Unsmear.Batch.Folders;

/// <summary>What a batch is asked to do, whether here or through a queue.</summary>
/// <param name="Frames">The pictures and their outputs.</param>
/// <param name="Options">How to restore them.</param>
/// <param name="Overwrite">
/// Whether files that the batch did not write may be replaced, and results of other options.
/// </param>
/// <param name="PixelLimit">The most pixels to accept in a file.</param>
internal sealed record BatchPlan(
    FrameList Frames,
    RestoreOptions Options,
    bool Overwrite = false,
    long? PixelLimit = null
)
{
    /// <summary>
    /// Whether frames that were finished earlier should have their results read back from the journal.
    /// </summary>
    public bool WantsEarlierResults { get; init; }

    /// <summary>The input before a stretch whose findings it shares; null if it is its own lead.</summary>
    public string? EarlierThan(Range stretch) =>
        FrameRequests.LeadOf(stretch.Start.Value, Options) is var lead && lead < stretch.Start.Value
            ? Frames[lead].Input
            : null;

    /// <summary>How each frame of a stretch stands with the output folder, if there is one.</summary>
    public PlannedFrame[] Look(Range stretch, OutputFolder? folder, Journal? journal)
    {
        int[] indices = [.. Enumerable.Range(stretch.Start.Value, stretch.End.Value - stretch.Start.Value)];
        Frame[] frames = Array.ConvertAll(indices, index => Frames[index]);
        JournalMark[] marks = folder is null
            ? new JournalMark[frames.Length]
            : JournalMark.Of(Array.ConvertAll(frames, frame => frame.Input), folder);
        return [.. indices.Select((index, i) => Planned(frames[i], Frames.NameOf(index), marks[i], journal))];
    }

    private PlannedFrame Planned(Frame frame, string name, JournalMark mark, Journal? journal)
    {
        Standing standing = journal?.StandingOf(name, mark)
            ?? (File.Exists(frame.Output) ? Standing.Foreign : Standing.Missing);
        try
        {
            if (standing is not (Standing.Missing or Standing.Finished))
            {
                Frames.CheckReplaceable(frame, Overwrite || standing != Standing.Foreign);
            }

            return new PlannedFrame(
                frame,
                name,
                mark,
                standing,
                standing == Standing.Finished
                    ? new FrameResult(frame, WantsEarlierResults ? journal!.PagesOf(name) : []) { Before = standing }
                    : null
            );
        }
        catch (UnsmearException error)
        {
            return new PlannedFrame(frame, name, mark, standing, FrameResult.Failed(frame, FlagNames.In(error)));
        }
    }
}

/// <summary>A frame before its work; <paramref name="Settled"/> is its result if there is none to do.</summary>
internal sealed record PlannedFrame(
    Frame Frame,
    string Name,
    JournalMark Mark,
    Standing Standing,
    FrameResult? Settled
);
