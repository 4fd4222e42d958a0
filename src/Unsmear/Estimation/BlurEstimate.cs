namespace Unsmear.Estimation;

/// <summary>A blur, the chance that it is right, and the runners-up.</summary>
internal sealed record BlurEstimate(Blur Blur, double Confidence, IReadOnlyList<Blur> Guesses)
{
    /// <summary>No estimate from one picture deserves more; 1 is kept for what the user states.</summary>
    public const double Surest = 0.99;

    /// <summary>Above this chance an answer needs no runners-up and no second search.</summary>
    public const double Sure = 0.9;

    private const double NegligibleRisk = 0.02;

    /// <summary>The answer for a picture that is too small to show anything.</summary>
    public static BlurEstimate Unknown { get; } = new(Blur.None, 0.5, []);

    /// <summary>Whether the first guess is nearly as likely as the blur, and gives text other shapes.</summary>
    public bool HasRival { get; init; }

    public double? Uncertainty { get; init; }

    /// <summary>The dB that the scorer expects restoring to gain.</summary>
    public double Gain { get; init; }

    /// <summary>Whether the picture needs nothing, as against a blur that could not be trusted.</summary>
    public bool IsSharp => this is { Blur.Kind: BlurKind.None, Confidence: > 0.5, Guesses: [] };

    /// <summary>What answers from different searches are compared by.</summary>
    public double Worth => Gain * Confidence;

    /// <summary>The scorer's chance that restoring with it makes the picture worse.</summary>
    public double Risk { get; init; }

    /// <summary>Whether it rests on neighbouring frames, which the mixer does not see.</summary>
    public bool IsBorrowed { get; init; }

    /// <summary>
    /// Set for a sequence's standing smear that this frame is yet to be checked against: the light in which it shows.
    /// </summary>
    public Gamma? UncheckedIn { get; init; }

    /// <summary>Whether it is a blur of the whole picture that is so sure and safe that it needs no mixer.</summary>
    public bool IsBeyondDoubt =>
        IsSureKernel
        || this is { IsBorrowed: true, Blur: LineBlur or DefocusBlur }
        || (Blur.Kind != BlurKind.Objects && Confidence > Sure && Risk < NegligibleRisk);

    /// <summary>
    /// A free kernel fits a part of anything, but then it mends little. One that promises 3 dB fits the whole.
    /// </summary>
    public bool IsSureKernel => this is { Blur: PathBlur, Confidence: > 0.8, Gain: > 3 };

    /// <summary>A chance whose odds are multiplied, by what its scorer did not know.</summary>
    public static double Likelier(double chance, double factor) =>
        Math.Min(Surest, factor * chance / ((factor * chance) + 1 - chance));

    /// <summary>The same finding in a picture of another size or place.</summary>
    public BlurEstimate With(Func<Blur, Blur> moved) =>
        this with
        {
            Blur = moved(Blur),
            Guesses = [.. Guesses.Select(moved)],
        };

    /// <summary>
    /// The answer once this blur is declined. It still shows that the picture is not sharp, and is the first guess.
    /// </summary>
    public BlurEstimate Declined() =>
        new(
            Blur.None,
            Math.Min(0.5, 1 - Confidence),
            [.. Guesses.Prepend(Blur).Where(guess => !guess.ChangesNothing).Take(CandidateSearch.MostGuesses)]
        );

    public BlurEstimate Capped() => this with { Confidence = Math.Min(Surest, Confidence) };
}
