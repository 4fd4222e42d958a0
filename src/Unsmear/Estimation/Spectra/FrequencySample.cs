using System.Runtime.CompilerServices;

namespace Unsmear.Estimation.Spectra;

/// <summary>A periodogram at the frequencies of a <see cref="FrequencyChoice"/>, for fitting.</summary>
internal sealed class FrequencySample
{
    private readonly FrequencyChoice choice;
    private readonly AlignedBuffer<Lanes> powers;

    /// <param name="periodogram">The spectrum.</param>
    /// <param name="budget">About how many vectors of frequencies to keep.</param>
    /// <param name="highest">The highest frequency to keep, in cycles a pixel.</param>
    public FrequencySample(Periodogram periodogram, int budget, float highest = 0.5f)
    {
        (Periodogram, choice) = (periodogram, FrequencyChoice.For(periodogram, budget, highest));
        ReadOnlySpan<Group> groups = Groups;
        powers = new AlignedBuffer<Lanes>(groups.Length);
        for (int i = 0; i < groups.Length; i++)
        {
            powers.Span[i] = Lane.Max(periodogram.Power.Strip(groups[i].Strip)[groups[i].Place].Re, 1e-14f);
        }
    }

    public Periodogram Periodogram { get; }

    public double Frequencies => choice.Frequencies;

    public ReadOnlySpan<Group> Groups => choice.Groups.Span;

    [MethodImpl(Lane.Inline)]
    public Lanes PowerOf(int group) => powers.Span[group];

    public ReadOnlySpan<Lanes> TermsOf(int group) =>
        choice.Terms.Span.Slice(group * FrequencyChoice.SceneTerms, FrequencyChoice.SceneTerms);

    /// <summary>Sixteen frequencies, whether each counts, and where they lie in a spectrum of the same size.</summary>
    public readonly record struct Group(Lanes Fx, Lanes Fy, Lanes Weight, int Strip, int Place);
}
