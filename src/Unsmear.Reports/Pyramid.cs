namespace Unsmear.Reports;

/// <summary>A picture at the sizes at which it is looked at.</summary>
internal sealed class Pyramid(Picture picture)
{
    private const int KeptLevels = 3;

    private readonly List<(int Step, Picture Picture)> levels = [];
    private float? white;

    public Picture Picture => picture;

    /// <summary>The value to show as white, which is not 1 for twelve bits in sixteen.</summary>
    public float White => white ??= Imaging.MaskedImage.Of(At(StepFor(1000))).White;

    /// <summary>The least shrinking after which no side is longer than this.</summary>
    public int StepFor(int side) => (Math.Max(picture.Width, picture.Height) + side - 1) / side;

    /// <summary>The picture with each square of <paramref name="step"/> pixels a side as one.</summary>
    public Picture At(int step)
    {
        lock (levels)
        {
            using Recycling lasting = Recycling.Suspend();
            Picture level =
                step == 1
                    ? picture
                    : levels.Find(each => each.Step == step).Picture
                        ?? new Picture([.. picture.Planes.Select(plane => plane.Pooled(step))]);
            levels.RemoveAll(each => each.Step == step);
            levels.RemoveRange(0, Math.Max(0, levels.Count + 1 - KeptLevels));
            levels.Add((step, level));
            return level;
        }
    }

    /// <summary>A part of this picture, or of a restoration of it, as a screen should show it.</summary>
    public Picture Shown(Picture part) =>
        (
            White == 1 ? part : part.WithColours([.. part.Colours.Select(colour => colour.Map(v => v / White))])
        ).Flattened();
}
