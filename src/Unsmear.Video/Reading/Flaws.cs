namespace Unsmear.Video;

/// <summary>What reading has shown to be wrong with a clip so far. Several readers may tell it the same.</summary>
internal sealed class Flaws(ClipFacts clip)
{
    private const int MostRuns = 12;

    private readonly Lock gate = new();
    private readonly List<(int First, int Last)> damaged = [];
    private string? cut,
        resized,
        restarted;

    /// <summary>A sentence for each kind.</summary>
    public IReadOnlyList<string> Notices
    {
        get
        {
            lock (gate)
            {
                string?[] all =
                [
                    clip.BeginsLate
                        ? "The recording begins between keyframes. Frame 1 is its first keyframe, and what comes "
                            + "before that cannot be decoded."
                        : null,
                    resized,
                    restarted,
                    damaged.Count == 0
                        ? null
                        : $"The recording is damaged or incomplete in {Runs}: the decoder may have painted over "
                            + "parts. A restored clip shows a striped border there.",
                    cut,
                ];
                return [.. all.OfType<string>()];
            }
        }
    }

    private string Runs =>
        $"frame{(damaged is [var only] && only.First == only.Last ? "" : "s")} {new FrameSet(damaged.Take(MostRuns))}"
        + (damaged.Count > MostRuns ? " and later ones" : "");

    public void Damaged(int number)
    {
        lock (gate)
        {
            if (damaged is [.., var run] && number <= run.Last + 1)
            {
                damaged[^1] = (run.First, Math.Max(run.Last, number));
            }
            else
            {
                damaged.Add((number, number));
            }
        }
    }

    public void Cut(int frames, long nanoseconds) =>
        cut = Invariant($"The recording is cut off after frame {frames}, at {nanoseconds / 1e9:0.0#} s.");

    public void Resized(int number, FrameLayout size, double stretch) =>
        resized ??=
            Invariant($"At frame {number} the size becomes {size.Width}x{size.Height}")
            + (stretch == 1 ? "" : ", with pixels of another shape")
            + Invariant($". Such frames are centred in {clip.Layout.Width}x{clip.Layout.Height} with their shapes ")
            + "kept, and shrunk only if they do not fit.";

    public void Restarted(int number) =>
        restarted ??=
            clip.Sounds.Length == 0
                ? null
                : Invariant($"The clock begins anew at frame {number}, so the sound may be out of step from there.");
}
