namespace Unsmear;

/// <summary>What becomes of a picture.</summary>
public enum Verdict
{
    /// <summary>A blur was found or stated, and is removed.</summary>
    Restored,

    /// <summary>The picture needs nothing, and is left as it is.</summary>
    Sharp,

    /// <summary>The picture seems blurred, but no blur could be trusted, so it is left as it is.</summary>
    Unresolved,
}

/// <summary>What was found in a picture.</summary>
/// <param name="Blur">The blur, or <see cref="Blur.None"/> if the picture is sharp or no blur could be trusted.</param>
/// <param name="Confidence">
/// The chance, from 0 to 1, that the blur is right: removing it gains 1 dB, and a line lies within 2 px. With no blur,
/// the chance that the picture is sharp. It is 1 only for a blur that was stated.
/// </param>
/// <param name="Noise">The standard deviation of the noise, with white as 1.</param>
public sealed record Estimate(Blur Blur, double Confidence, double Noise)
{
    /// <summary>What a restoration does with the picture.</summary>
    public Verdict Verdict =>
        this switch
        {
            { Blur.ChangesNothing: false } => Verdict.Restored,
            { Confidence: > 0.5, Guesses.Count: 0 } => Verdict.Sharp,
            _ => Verdict.Unresolved,
        };

    /// <summary>The light in which the blur happened: <see cref="Gamma.Srgb"/> or <see cref="Gamma.None"/>.</summary>
    public Gamma Gamma { get; init; } = Gamma.None;

    /// <summary>Other blurs that may be right, the likeliest first. Empty when the answer is sure.</summary>
    public IReadOnlyList<Blur> Guesses { get; init; } = [];

    /// <summary>What was done to the picture after the smear, and is allowed for. Empty for a plain photo.</summary>
    public IReadOnlyList<Noticed> Noticed { get; init; } = [];

    /// <summary>The spread of the length or diameter, in pixels, where the estimator gives one.</summary>
    public double? Uncertainty { get; init; }

    /// <summary>
    /// <see cref="Subject.Text"/> if the text prior restores the picture or any part of it, or else
    /// <see cref="Subject.Scene"/>.
    /// </summary>
    public Subject Subject { get; init; } = Subject.Scene;

    /// <summary>
    /// Whether the first of <see cref="Guesses"/> is nearly as likely, and gives the text other shapes.
    /// </summary>
    public bool HasRival { get; init; }

    /// <summary>The other frames of a clip whose pixels have a part in the result; null if none has.</summary>
    public FrameSet? BorrowedFrom { get; init; }

    /// <summary>What the user must know of the blur before trusting a result.</summary>
    internal IReadOnlyList<string> Warnings =>
        HasRival
            ?
            [
                "Another blur is nearly as likely and gives other shapes, so compare both before reading: "
                    + $"{Guesses[0].Describe()}.",
            ]
            : [];

    /// <summary>Whether a restoration gives the picture back as it was.</summary>
    internal bool ChangesNothing => Blur.ChangesNothing && !Noticed.Contains(Unsmear.Noticed.Interlaced);
}

/// <summary>A restored picture, and what was removed from it.</summary>
/// <param name="Picture">The result; a copy of the input if there was no blur.</param>
/// <param name="Estimate">The blur and the noise.</param>
public sealed record Restoration(Picture Picture, Estimate Estimate)
{
    /// <summary>The named method that ran, with the parameters that it used; null for the product's own.</summary>
    public NamedMethod? Method { get; init; }

    /// <summary>
    /// The prior that was used; null if nothing was removed, or a linear filter or a named method did it.
    /// </summary>
    public Prior? Prior { get; init; }

    /// <summary>Plain sentences on anything that may have spoilt the result.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>
    /// A small map of the picture: the chance that each place gained 1 dB, and 0 where it is unchanged. Null if the
    /// mixer did not decide.
    /// </summary>
    internal Picture? Sureness { get; init; }
}
