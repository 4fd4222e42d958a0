namespace Unsmear.Workbench;

/// <summary>The values that a close-up shows as black and as white, with the picture's own white as 1.</summary>
internal sealed class Levels(double black, double white)
{
    private readonly float gain =
        black >= 0 && black < white && white <= 1
            ? (float)(1 / (white - black))
            : throw new UnsmearException("The levels must lie from 0 to 1, with black below white.");

    public Picture Of(Picture picture) =>
        picture.WithColours([.. picture.Colours.Select(plane => plane.Map(v => (v - Lane.Of((float)black)) * gain))]);
}
