using System.Security.Cryptography;
using Unsmear.Batch;

namespace Unsmear.Workbench;

/// <summary>A file in the workbench, with its latest result. The page shows its first page.</summary>
internal sealed class OpenPicture(NamedFile file)
{
    // More than the largest screen shows.
    private const long MostShown = 16_000_000;

    public string Id { get; } = RandomNumberGenerator.GetHexString(32, lowercase: true);

    public NamedFile File => file;

    public Pyramid Before { get; } = new(file.Contents.Picture);

    public long Pixels => file.Contents.Pages.Sum(page => page.Bounds.Area);

    public Outcome? Latest { get; private set; }

    public Outcome Restore(RestoreOptions options, Action<double> progress, CancellationToken cancellation)
    {
        (PictureFile result, PageResult[] pages) = FileRestorer.Restore(file.Contents, Formats.OfName(Outcome.NameFor(file))!.Value, options, progress, cancellation);
        cancellation.ThrowIfCancellationRequested();
        return Latest = new Outcome((Latest?.Number ?? 0) + 1, file, result, pages, options);
    }

    /// <summary>A part of the picture or of its result, ready to show.</summary>
    public Picture Part(Pyramid picture, View view)
    {
        Picture level = picture.At(view.Step);
        return Before.Shown(level.Crop(Visible(level, view)));
    }

    /// <summary>Restores only the visible part, at the size at which it is shown.</summary>
    public Picture Preview(View view, RestoreOptions options, CancellationToken cancellation)
    {
        Blur blur = options.Blur ?? throw new UnsmearException("A preview needs the blur.");
        blur.CheckFits(Before.Picture.Bounds);
        Picture level = Before.At(view.Step);
        int rim = (int)(blur.Typical.Length / view.Step) + 8;
        Box visible = Visible(level, view), around = visible.Grown(rim, rim).Within(level.Bounds);
        Blur local = Rescaled.Part(blur, new Box(around.X * view.Step, around.Y * view.Step, around.Width * view.Step, around.Height * view.Step), view.Step);
        Restoration result = Restorer.Restore(level.Crop(around), options with { Blur = local, Measure = null, Trail = null, Quality = options.Method is null ? Quality.Fast : Quality.Balanced }, null, cancellation);
        return Before.Shown(result.Picture.Crop(visible.Moved(-around.X, -around.Y)));
    }

    private static Box Visible(Picture level, View view) => view.Box.Within(level.Bounds) is { Area: > 0 and <= MostShown } box ? box : throw new UnsmearException("The view is empty, or too large to show.");
}

/// <summary>A box in the picture as it is when shrunk by <paramref name="Step"/>.</summary>
internal readonly record struct View(Box Box, int Step)
{
    public static View Of(HttpRequest request)
    {
        return new View(new Box(Whole("x", 0), Whole("y", 0), Whole("width", 1), Whole("height", 1)), Whole("step", 1));

        int Whole(string name, int least) => int.TryParse(request.Query[name], out int value) && value >= least && value <= 1_000_000 ? value : throw new UnsmearException($"The view needs a whole number for {name}.");
    }
}
