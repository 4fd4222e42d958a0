using System.Security.Cryptography;

namespace Unsmear.Workbench;

/// <summary>
/// A file in the workbench, with its latest result. The page shows its first page, or any frame of a clip.
/// </summary>
/// <param name="file">The file; for a clip, with its first frame.</param>
/// <param name="clip">The clip, if it is one.</param>
internal sealed class OpenPicture(NamedFile file, OpenClip? clip)
{
    // More than the largest screen shows.
    private const long MostShown = 16_000_000;

    private readonly Pyramid first = new(file.Contents.Picture);

    public string Id { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public NamedFile File => file;

    public OpenClip? Clip => clip;

    public long Pixels => file.Contents.Pages.Sum(page => page.Bounds.Area) + (clip?.Pixels ?? 0);

    public Outcome? Latest { get; private set; }

    /// <summary>The picture as it came, or that frame of a clip.</summary>
    public Pyramid Before(int frame, CancellationToken cancellation) => clip?.Frame(frame, cancellation) ?? first;

    public Outcome Restore(Wish wish, NamedFile? emptyView, Action<double> progress, CancellationToken cancellation)
    {
        Pyramid before = Before(wish.Frame, cancellation);
        var source = new Source(
            (Latest?.Source.Number ?? 0) + 1,
            file with
            {
                Contents = clip is null ? file.Contents : new(before.Picture, clip.Clip.Depth),
            },
            before
        );
        Outcome outcome = !wish.Fuses
            ? RestoredOutcome.Make(source, clip?.Clip, wish, emptyView, progress, cancellation)
            : FusedOutcome.Make(
                source,
                clip?.Clip ?? throw new UnsmearException("Only a clip's frames can be fused."),
                wish,
                progress,
                cancellation
            );
        cancellation.ThrowIfCancellationRequested();
        return Latest = outcome;
    }

    /// <summary>A part of the picture or of its result, ready to show.</summary>
    public Picture Part(Pyramid picture, View view)
    {
        Picture level = picture.At(view.Step);
        return first.Shown(level.Crop(Visible(level, view)));
    }

    /// <summary>Restores only the visible part, at the size at which it is shown.</summary>
    public Picture Preview(View view, Wish wish, CancellationToken cancellation)
    {
        Blur blur = wish.Options.Blur ?? throw new UnsmearException("A preview needs the blur.");
        blur.CheckFits(first.Picture.Bounds);
        Pyramid before = Before(wish.Frame, cancellation);
        if (wish.InFull)
        {
            return Part(new Pyramid(Restorer.Restore(before.Picture, wish.Options, null, cancellation).Picture), view);
        }

        Picture level = before.At(view.Step);
        int rim = (int)(blur.Typical.Length / view.Step) + 8;
        Box visible = Visible(level, view),
            around = visible.Grown(rim, rim).Within(level.Bounds);
        Blur local = Rescaled.Part(
            blur,
            new Box(around.X * view.Step, around.Y * view.Step, around.Width * view.Step, around.Height * view.Step),
            view.Step
        );
        RestoreOptions options = wish.Options with
        {
            Blur = local,
            Measure = null,
            Trail = null,
            Subject = Subject.Auto,
            Quality = Quality.Balanced,
        };
        options = options.Method is null ? options with { Quality = Quality.Fast, Gamma = wish.Gamma } : options;
        return first.Shown(
            Restorer
                .Restore(level.Crop(around), options, null, cancellation)
                .Picture.Crop(visible.Moved(-around.X, -around.Y))
        );
    }

    private static Box Visible(Picture level, View view) =>
        view.Box.Within(level.Bounds) is { Area: > 0 and <= MostShown } box
            ? box
            : throw new UnsmearException("The view is empty, or too large to show.");
}

/// <summary>A box in the picture as it is when shrunk by <paramref name="Step"/>.</summary>
internal readonly record struct View(Box Box, int Step, int Frame)
{
    public static View Of(HttpRequest request)
    {
        var box = new Box(Whole("x", 0), Whole("y", 0), Whole("width", 1), Whole("height", 1));
        return new View(box, Whole("step", 1), request.Query.ContainsKey("frame") ? Whole("frame", 1) : 1);

        int Whole(string name, int least) =>
            int.TryParse(request.Query[name], out int value) && value >= least && value <= 1_000_000
                ? value
                : throw new UnsmearException($"The view needs a whole number for {name}.");
    }
}
