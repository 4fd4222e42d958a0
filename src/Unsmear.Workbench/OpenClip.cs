using Unsmear.Imaging;

namespace Unsmear.Workbench;

/// <summary>An uploaded clip, and the frames of it that are at hand.</summary>
internal sealed class OpenClip
{
    // The frames around the one in view are kept decoded, up to this many pixels, so that scrubbing need not wait for
    // ffmpeg.
    private const long MostDecoded = 100_000_000;

    private readonly Lock gate = new();
    private readonly int guessedFrames;
    private List<ClipFrame> near = [];
    private Shown? shown;

    public OpenClip(Clip clip, CancellationToken cancellation)
    {
        (Clip, Survey) = (clip, new ClipSurvey(clip));
        Decode(1, cancellation);
        guessedFrames = near.Count < Kept ? near.Count : Math.Max(Kept, clip.FrameCount ?? 0);
    }

    public Clip Clip { get; }

    public ClipSurvey Survey { get; }

    /// <summary>How many frames it has. For a long clip that is the header's guess, until they are counted.</summary>
    public int Frames => Survey.Count ?? guessedFrames;

    public long Pixels => (long)Math.Min(Frames, Kept) * Clip.Width * Clip.Height / 4;

    private int Kept => (int)Math.Clamp(MostDecoded / ((long)Clip.Width * Clip.Height), 2, 2000);

    public Pyramid Frame(int number, CancellationToken cancellation)
    {
        using Recycling lasting = Recycling.Suspend();
        lock (gate)
        {
            Shown now =
                shown is { } same && same.Number == number
                    ? same
                    : new Shown(
                        number,
                        new Pyramid((near.Find(frame => frame.Number == number) ?? Decode(number, cancellation)).Read())
                    );
            return (shown = now).Picture;
        }
    }

    /// <summary>Writes the marked frames, restored with those choices that hold for every frame.</summary>
    public string? Restore(ClipOutput output, Wish wish, Action<double> progress, CancellationToken cancellation)
    {
        RestoreOptions options = wish.Options with
        {
            Blur = wish.Options.Blur is IConvolution ? wish.Options.Blur : null,
            Trail = null,
            Measure = null,
        };
        (int first, int last) = (wish.Marks.First ?? 1, wish.Marks.Last ?? Frames);
        return Clip.Restore(
            output with
            {
                Frames = wish.Marks.Within(1, int.MaxValue),
            },
            options,
            frame => progress(Math.Min(1, (frame.Number - first + 1.0) / Math.Max(1, last - first + 1))),
            cancellation
        );
    }

    public void ForgetPixels() => (near, shown) = ([], null);

    private ClipFrame Decode(int number, CancellationToken cancellation)
    {
        int first = Math.Max(1, number - (Kept / 2));
        near = [];
        List<ClipFrame> frames = near = ClipFrame.Stretch(Clip.Frames(cancellation), first, number, first + Kept - 1);
        return frames[number - first];
    }

    private sealed record Shown(int Number, Pyramid Picture);
}
