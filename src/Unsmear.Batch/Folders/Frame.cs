namespace Unsmear.Batch.Folders;

/// <summary>One picture of a batch, and where its result goes.</summary>
internal readonly record struct Frame(string Input, string Output);

/// <summary>What became of a frame: its pages' results, or an error.</summary>
internal sealed record FrameResult(Frame Frame, IReadOnlyList<PageResult> Pages, string? Error = null)
{
    public const string OutOfMemory = "There is not enough memory for this picture.";

    /// <summary>What the journal knew of it before this run.</summary>
    public Standing Before { get; init; }

    public static FrameResult Failed(Frame frame, string error) => new(frame, [], error);

    /// <summary>
    /// Runs a frame's job. Whatever is wrong with this frame alone becomes its result, unless it
    /// <paramref name="passes"/>.
    /// </summary>
    public static FrameResult Attempt(Frame frame, Func<FrameResult> job, Func<Exception, bool>? passes = null)
    {
        try
        {
            return job();
        }
        catch (Exception error)
            when (error is not DiskFullException && passes?.Invoke(error) != true && CauseOf(error) is { } cause)
        {
            return Failed(frame, cause);
        }
    }

    /// <summary>
    /// What to tell the user of an error in one picture's work; null if it must end the whole run. Even a fault of ours
    /// must not.
    /// </summary>
    public static string? CauseOf(Exception error) =>
        error switch
        {
            UnsmearException => FlagNames.In(error),
            OutOfMemoryException => OutOfMemory,
            ArgumentException
            or IndexOutOfRangeException
            or InvalidOperationException
            or ArithmeticException
            or NullReferenceException =>
                $"Unsmear failed on this picture; please report it ({error.GetType().Name} in {PlaceOf(error)}).",
            _ => null,
        };

    // Native code keeps the names of methods in its stack traces only.
    private static string? PlaceOf(Exception error) => error.StackTrace?.Split('(')[0].Trim().Split(' ')[^1];
}

/// <summary>How a frame stands with its output folder.</summary>
internal enum Standing
{
    /// <summary>It has no output.</summary>
    Missing,

    /// <summary>Its output was made from this input with these options.</summary>
    Finished,

    /// <summary>Its output is ours, but the input has changed since.</summary>
    Outdated,

    /// <summary>Its output is ours, from options that the user has since overruled.</summary>
    Overruled,

    /// <summary>A file that we did not write is in the way.</summary>
    Foreign,
}
