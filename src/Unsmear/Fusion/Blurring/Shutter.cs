using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Fusion;

/// <summary>What one picture says of the shutter, given how far it moved from one frame to the next.</summary>
/// <param name="Share">The length of its likeliest smear in that direction, over the length of the step.</param>
/// <param name="Gain">The nats by which that smear beats none.</param>
/// <param name="Chance">
/// Gives the scorer's chance that it is right, while the picture is at hand; null if no shutter could have made it.
/// </param>
internal sealed record ShutterMeasurement(double Share, double Gain, Func<double>? Chance)
{
    private const double LongestShare = 1.15;

    public double Weight => Math.Max(Gain, 1);

    /// <summary>Null if the picture or the step is too small to say anything.</summary>
    public static ShutterMeasurement? Of(SpectrumSet spectra, Smear step, CancellationToken cancellation)
    {
        if (spectra.IsTooSmall || step.Length <= LineSearch.Smallest)
        {
            return null;
        }

        SpectralMatch match = SpectralMatch.Of(spectra.Likeliest, LineSearch.Within(spectra.Likeliest, step).ToBlur());
        double share = match.Blur.Typical.Length / step.Length;
        bool isPossible = share < LongestShare && match.Gain > 0;
        return new ShutterMeasurement(
            share,
            match.Gain,
            isPossible ? () => BlurSearch.ChanceOf(spectra, match.Blur, cancellation) : null
        );
    }

    /// <summary>The same, for use once the picture is gone.</summary>
    public ShutterMeasurement Scored() => Chance?.Invoke() is { } chance ? this with { Chance = Always(chance) } : this;

    private static Func<double> Always(double chance) => () => chance;
}

/// <summary>
/// The motion between frames as a proposer. It gives each smear's direction, and leaves one number to fit for all: the
/// share of the time for which the shutter was open.
/// </summary>
/// <param name="Share">That share.</param>
/// <param name="Confidence">The chance that it is right.</param>
internal sealed record Shutter(double Share, double Confidence)
{
    // Two measurements tell of the same share if they are this near.
    private const double SameShare = 0.08;

    // The motion explains a picture if it gains this share of what the best line does, or is behind by so few nats.
    private const double Explained = 0.75,
        Chance = 12;

    // The scorer sees one picture, and does not know that the motion foretold the smear's direction. That multiplies
    // its odds, though not by much, since roads and belts have lines along their motion too.
    private const double Foretold = 8;

    /// <summary>The shutter that most measurements agree on; null if they agree on none.</summary>
    public static Shutter? Agreed(IReadOnlyList<ShutterMeasurement> measurements)
    {
        ShutterMeasurement[] possible = [.. measurements.Where(each => each.Chance is not null)];
        ShutterMeasurement[] agreeing = possible
            .Select(each =>
                Array.FindAll(possible, other => Math.Abs(other.Share - each.Share) < SameShare * each.Share)
            )
            .MaxBy(group => group.Sum(each => each.Gain))
            ?? [];
        if (agreeing.Length < Math.Max(2, 0.4 * measurements.Count))
        {
            return null;
        }

        double share = agreeing.Sum(each => each.Share * each.Weight) / agreeing.Sum(each => each.Weight);
        double upper = Work.Select(agreeing.Length, i => agreeing[i].Chance!())
            .OrderDescending()
            .ElementAt(agreeing.Length / 4);
        double chance = BlurEstimate.Likelier(upper, Foretold);
        return chance < 0.5 ? null : new Shutter(share, chance);
    }

    /// <summary>The smear of a picture that moved by this step; null if it shows another.</summary>
    public BlurEstimate? Explain(Smear step, SpectrumSet spectra)
    {
        LineBlur line = (step * Share).ToBlur();
        if (!spectra.IsTooSmall)
        {
            SpectralView view = spectra.Likeliest;
            double own = SpectralMatch.Of(view, line).Gain;
            double best = Math.Max(0, SpectralMatch.Of(view, LineSearch.Leading(view)[0].Smear.ToBlur()).Gain);
            if (own < Explained * best && own < best - Chance)
            {
                return null;
            }
        }

        return new BlurEstimate(line, Confidence, []);
    }
}
