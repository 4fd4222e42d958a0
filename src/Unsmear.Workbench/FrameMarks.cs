namespace Unsmear.Workbench;

/// <summary>The in and out marks on a clip's timeline, and the frames that were left out between them.</summary>
internal sealed record FrameMarks(int? First, int? Last, FrameSet? LeftOut)
{
    public static FrameMarks Read(JsonFields fields) =>
        new(
            fields.Has("first") ? fields.Whole("first") : null,
            fields.Has("last") ? fields.Whole("last") : null,
            fields.Has("leftOut") ? FrameSet.Parse(fields.Text("leftOut")) : null
        );

    /// <summary>The frames to use, with these ends where no mark is set; null if nothing is marked at all.</summary>
    public FrameSet? Within(int first, int last) =>
        this is { First: null, Last: null, LeftOut: null }
            ? null
            : new FrameSet((First ?? Math.Min(first, Last ?? first), Last ?? Math.Max(last, First ?? last))).Without(
                LeftOut
            )
                ?? throw new UnsmearException("Every frame between the marks is left out.");
}
