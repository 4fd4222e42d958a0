namespace Unsmear.Solvers.Lettering;

/// <summary>A part of a picture that is to be restored as text.</summary>
/// <param name="Box">Where it lies.</param>
/// <param name="Unit">The pixels in a code's module, or in an eighth of a capital's height.</param>
/// <param name="Blur">Its blur, which is the same all over it.</param>
/// <param name="IsLinear">Whether that happened in linear light.</param>
internal sealed record TextPatch(Box Box, double Unit, Blur Blur, bool IsLinear)
{
    // The prior knows smears up to this length; text is shrunk to bring one within it, but no further than this unit.
    private const double LongestSmear = 34,
        LeastUnit = 2.3;

    // With more doubt than this, the solver for scenes will not do as well, and is spared.
    private const double ClearDoubt = 0.3;

    /// <inheritdoc cref="TextDraft.Doubt"/>
    public double Doubt { get; init; }

    /// <summary>The scale at which the prior sees it.</summary>
    public double Scale =>
        Math.Clamp(LongestSmear / (Blur.Typical.Length + 1e-9), LeastUnit / Unit, Priors.TextPrior.Unit / Unit);

    /// <summary>What patches leave of a blur for the other solvers; null if they leave nothing.</summary>
    public static Blur? Rest(IReadOnlyList<TextPatch> patches, Blur blur, Box picture)
    {
        if (patches.Count == 0 || blur is not ObjectsBlur things)
        {
            return patches.Any(patch => patch.Box == picture && patch.Doubt > ClearDoubt) ? null : blur;
        }

        MovingObject[] left = [.. things.Objects.Where(thing => patches.All(patch => patch.Box != thing.Box))];
        return left.Length == 0 ? null : new ObjectsBlur(left);
    }

    /// <summary>The box with the surroundings that are read with it, and into which its restoration fades.</summary>
    public Box Window(Box picture) => Box.Grown(Rim, Rim).Within(picture);

    private int Rim => (int)Math.Ceiling(2 * Unit);
}
