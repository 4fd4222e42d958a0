using Unsmear.Blurs;

namespace Unsmear.Solvers;

/// <summary>
/// A <see cref="MarginPass"/> for borders that little light crosses. Their margin depends only on the picture near
/// them, so it is solved on a short canvas on which one end of the frame fades into the other.
/// </summary>
internal sealed class FoldedPass
{
    // A ghost has faded after this many crossings of the blur, and the fade must be slow beside one.
    private const int Echoes = 24,
        LeastSeen = 192;

    private readonly MarginPass pass;
    private readonly Box folded,
        margin;
    private readonly (int X, int Y) cut;

    public FoldedPass(IConvolution blur, Box frame, Box canvas, SmoothingWeights alpha, bool turned)
    {
        (int whole, int seen, double reach) = turned
            ? (canvas.Width, frame.Width, blur.Reach.X)
            : (canvas.Height, frame.Height, blur.Reach.Y);
        int kept = FftSize.AtLeast(Math.Max(LeastSeen, (int)(Echoes * 2 * reach)) + whole - seen, 2),
            dropped = 2 * kept <= whole ? whole - kept : 0;
        cut = turned ? (dropped, 0) : (0, dropped);
        folded = new Box(0, 0, canvas.Width - cut.X, canvas.Height - cut.Y);
        margin = turned
            ? new Box(seen - dropped, 0, whole - seen, canvas.Height)
            : new Box(0, seen - dropped, canvas.Width, whole - seen);
        pass = new MarginPass(blur, new Box(0, 0, frame.Width - cut.X, frame.Height - cut.Y), folded, alpha, turned);
    }

    public Box Canvas => folded;

    /// <summary>Room for the pass to work in.</summary>
    public Room NewRoom() => new(pass.NewSpectrum(), cut == default ? null : Plane.Unset(folded.Width, folded.Height));

    public void SolveMargin(Plane data, Room room)
    {
        if (room.Ends is not { } ends)
        {
            pass.SolveMargin(data, room.Spectrum);
            return;
        }

        Work.Rows(ends.Width, ends.Height, (pass: this, data, ends), static (job, y) =>
            job.pass.Fold(job.data, y, job.ends.Vectors(y))
        );
        pass.SolveMargin(ends, room.Spectrum);
        for (int y = margin.Y; y < margin.Bottom; y++)
        {
            ends.Row(y)[margin.X..].CopyTo(data.Row(y + cut.Y)[(margin.X + cut.X)..]);
        }
    }

    private void Fold(Plane data, int y, Span<Lanes> to)
    {
        float seen = margin.X + margin.Y;
        Span<Lanes> near = data.Vectors(y);
        Span<float> far = data.Floats[(((y + cut.Y) * data.Stride) + cut.X)..];
        for (int i = 0; i < to.Length; i++)
        {
            Lanes position = cut.X > 0 ? Lane.Ramp(i * Lane.Count) : Lane.Of(y),
                t = Lane.Clamp(Lane.MulAdd(position, Lane.Of(2 / seen), Lane.Of(-0.5f)), 0, 1);
            to[i] = Lane.MulAdd(Lane.Load(far, i * Lane.Count) - near[i], t * t * (Lane.Of(3) - (t * 2)), near[i]);
        }
    }

    /// <summary>The spectrum, and the short canvas if the frame is long enough to fold.</summary>
    public sealed record Room(Spectrum Spectrum, Plane? Ends);
}
