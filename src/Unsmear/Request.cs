using Unsmear.Clips;
using Unsmear.Estimation;
using Unsmear.Planning;

namespace Unsmear;

/// <summary>The user's options for one picture, with what the caller knows beyond them.</summary>
internal sealed record Request(RestoreOptions Options)
{
    /// <summary>
    /// The blur, if a sequence or a clip's neighbours have settled it; null to find it.
    /// </summary>
    public BlurEstimate? Settled
    {
        get => field ?? Settling?.Value;
        init;
    }

    /// <summary>Finds that blur when it is first asked for, which it is not if neighbours lend their pixels.</summary>
    public Lazy<BlurEstimate?>? Settling { get; init; }

    /// <summary>The neighbouring frames, if they may lend pixels.</summary>
    public Borrowing? Borrowing { get; init; }

    /// <summary>
    /// Whether the caller has no more use for the picture, so that the result may be written over it.
    /// </summary>
    public bool OverwritesInput { get; init; }

    /// <summary>Whether the result will be stored no deeper than the input, and may be rounded at once.</summary>
    public bool RoundsResult { get; init; }

    /// <summary>An earlier frame of the same camera, whose analysis may serve this one.</summary>
    public CalibrationFrame? CalibrationFrame { get; init; }
}
