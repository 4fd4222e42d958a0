namespace Unsmear.Fidelity;

/// <summary>
/// What the strength of a restoration follows from. Deviations are in stored values, with white as 1.
/// </summary>
/// <param name="Noise">The deviation of the noise.</param>
/// <param name="Misfit">The deviation of the noise and of the kernel's error together.</param>
/// <param name="Detail">The deviation of the sharp scene's gradient.</param>
/// <param name="LinearLight">Whether the blur happened before the sRGB curve.</param>
/// <remarks>The factors and powers were tuned on photographs smeared by 7 to 80 px, at noise from 0 to 2%.</remarks>
internal sealed record Statistics(double Noise, double Misfit, double Detail, bool LinearLight)
{
    /// <summary>The <see cref="Detail"/> of an ordinary photograph.</summary>
    public const double UsualDetail = 0.07;

    // With more misfit than this many times the noise, a blur that varies is only loosely known.
    private const double CloseMisfit = 2;

    /// <summary>
    /// The odds on the Richardson-Lucy result where it and the sparse one are equally calm. They grow
    /// with the kernel's error; at 0 it does not run.
    /// </summary>
    public double Caution { get; init; }

    /// <summary>The prior. The search's own trials keep to the classic one.</summary>
    public Prior Prior { get; init; } = Prior.Classic;

    /// <summary>The sparse solver's steps. From the direct solution, more than sixteen add under 0.05 dB.</summary>
    public int Iterations { get; init; } = 16;

    /// <summary>The share of the learned prior's change that is made.</summary>
    public float LearnedShare { get; init; } = 1;

    /// <summary>Whether the blur is so loosely known that the data should not overrule the learned prior.</summary>
    public bool IsLoose { get; private init; }

    /// <summary>The typical smear of what is being solved, which the learned prior is told.</summary>
    public Blurs.Smear Smear { get; init; }

    /// <summary>What the user asked for: 1 is the automatic choice, and more is sharper.</summary>
    public double Strength { get; private init; } = 1;

    /// <summary>The ratio of misfit to detail, with 1% of noise on an ordinary photograph as 1.</summary>
    public double Difficulty => Misfit / Detail / 0.15;

    /// <summary>
    /// The light below which the curve's slope is held. Noise shrinks with the light, but a kernel's error comes from
    /// the bright things nearby, so the more of the misfit is error, the less the shadows are trusted.
    /// </summary>
    public float Darkest => (float)(0.01 + (0.1 * Math.Clamp(1 - (Noise / Misfit), 0, 1)));

    /// <summary>The weight of |∇w|²: about the Wiener filter's, for a scene whose gradient is white.</summary>
    public double QuadraticWeight => Math.Clamp(1.5 * Math.Pow(Misfit / Detail, 2), 2e-5, 4);

    /// <summary>The weight of the sparse gradient prior.</summary>
    public double SparseWeight =>
        0.53 * Misfit * Misfit / Detail / Math.Sqrt(Difficulty) * Math.Pow(Detail / UsualDetail, 0.3);

    /// <summary>
    /// Noise that is even in the stored values is, in linear light, this many times as strong at a level.
    /// </summary>
    public Lanes NoiseVariance(Lanes light) => Lanes.One / Lane.Square(Imaging.Srgb.Slope(Lane.Max(light, Darkest)));

    /// <summary>The statistics for a blur that differs from place to place, which is never known exactly.</summary>
    public Statistics ForUnevenBlur() => this with { IsLoose = Misfit > CloseMisfit * Noise };

    /// <summary>The statistics under a noise that is known. The kernel's error stays as it was measured.</summary>
    public Statistics WithNoise(double noise) =>
        this with
        {
            Noise = noise,
            Misfit = Math.Sqrt(Math.Max(0, (Misfit * Misfit) - (Noise * Noise)) + (noise * noise)),
        };

    /// <summary>The statistics with what the user asked for.</summary>
    public Statistics Asked(double strength, Prior prior) =>
        this with
        {
            Misfit = Misfit / Math.Sqrt(strength),
            Strength = strength,
            Prior = prior,
        };
}
