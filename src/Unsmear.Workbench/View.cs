namespace Unsmear.Workbench;

/// <summary>A box in the picture as it is when shrunk by <paramref name="Step"/>.</summary>
internal readonly record struct View(Box Box, int Step, int Frame)
{
    // More than the largest screen shows.
    private const long MostShown = 16_000_000;

    public static View Of(HttpRequest request)
    {
        var box = new Box(Whole("x", 0), Whole("y", 0), Whole("width", 1), Whole("height", 1));
        return new View(box, Whole("step", 1), request.Query.ContainsKey("frame") ? Whole("frame", 1) : 1);

        int Whole(string name, int least) => WholeOf(request.Query[name], name, least);
    }

    public static int WholeOf(object? text, string name, int least) =>
        int.TryParse($"{text}", out int value) && value >= least && value <= 1_000_000
            ? value
            : throw new UnsmearException($"The view needs a whole number for {name}.");

    /// <summary>The part of the box that lies in a picture of this step.</summary>
    public Box In(Picture level) =>
        Box.Within(level.Bounds) is { Area: > 0 and <= MostShown } box
            ? box
            : throw new UnsmearException("The view is empty, or too large to show.");

    /// <summary>This part of a picture or of its result, ready to show.</summary>
    /// <param name="picture">The picture or the result.</param>
    /// <param name="input">The picture, which says what is white.</param>
    public Picture Of(Pyramid picture, Pyramid input)
    {
        Picture level = picture.At(Step);
        return input.Shown(level.Crop(In(level)));
    }
}
