using static Unsmear.Numerics.Lane;

namespace Unsmear.Mixing;

/// <summary>What the <see cref="Mixer"/> is shown of a part of a picture, whose sides are even.</summary>
/// <param name="Grey">The luma.</param>
/// <param name="Changes">What each draft changes in it, as <see cref="ChangeNames"/> lists them.</param>
/// <param name="Facts">For each two pixels by two, what <see cref="FactNames"/> lists.</param>
internal sealed record Drafts(Plane Grey, Plane[] Changes, Plane[] Facts)
{
    /// <summary>The place of the solver's draft among the changes. Its facts are the last ones.</summary>
    public const int Solver = 4,
        SolverFacts = 4;

    // Detail that is fainter than this is not raised to the size of the rest.
    private const float Faint = 0.012f;

    public static IReadOnlyList<string> ChangeNames { get; } =
    ["wary filter", "firm filter", "bold filter", "coarse filter", "solver"];

    public static IReadOnlyList<string> FactNames { get; } =
    [
        "red tint",
        "blue tint",
        "noise",
        "chance of a smear",
        "chance of the mode",
        "length of the mode",
        "chance of a longer smear",
        "coarse chance of a smear",
        "coarse chance of the mode",
        "coarse length of the mode",
        "gate's chance of a smear",
        "chance of the solver's smear",
        "length of the solver's smear",
        "solver has a free kernel",
        "solver's confidence",
    ];

    /// <summary>The names of <see cref="Views"/>, and then of <see cref="Cells"/>.</summary>
    public static IReadOnlyList<string> InputNames { get; } =
    ["detail", .. ChangeNames, "brightness", "contrast", .. FactNames];

    /// <summary>The usual size of the detail around each pixel.</summary>
    public Plane Contrast =>
        field ??= Detail
            .Map(Square)
            .Pooled(2)
            .Gaussian(4)
            .Map(energy => Sqrt(MulAdd(energy, Of(4), Of(Faint * Faint))))
            .Scaled(2, Grey.Width, Grey.Height);

    /// <summary>The detail and the changes over the contrast, so that dim and bright places look alike.</summary>
    public Plane[] Views =>
        Array.ConvertAll([Detail, .. Changes], (Plane plane) =>
            plane.Map(Contrast, (v, size) => v / Sqrt(MulAdd(v * v, Of(0.03f), size * size)))
        );

    public Plane[] Cells =>
        [
            Grey.Pooled(2).Map(v => Clamp((v * 2) - Lanes.One, -1.5f, 1.5f)),
            Contrast.Pooled(2).Map(size => LaneMath.Log(size / (3 * Faint)) * 0.6f),
            .. Facts,
        ];

    private Plane Detail => field ??= Grey.Map(Grey.BoxMean(3), (v, around) => v - around);
}
