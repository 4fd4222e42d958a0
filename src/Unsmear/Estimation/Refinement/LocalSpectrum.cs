using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Measures a smear in the spectrum of one small part. Alone that spectrum fits many smears, but a map has narrowed
/// them down, and among those its zeros pick one to a few per cent.
/// </summary>
internal sealed class LocalSpectrum
{
    public const double Shortest = 2.4;

    // Few frequencies, and so mostly low ones: in a small JPEG the high ones mislead.
    private const int Budget = 260;

    // A fit pays this many nats for straying from the guess by that one's usual error.
    private const double StrayingPrice = 2;

    // The best of many fits to a sharp scene finds about this many nats of zeros.
    private const double ChanceRipple = 6;

    private static readonly LineModel Model = new();

    private readonly SpectralView view;
    private readonly double error;

    /// <param name="grey">The part.</param>
    /// <param name="window">How much each of its pixels counts; null for all of them.</param>
    /// <param name="error">By about what share of its length a guess is off.</param>
    public LocalSpectrum(Plane grey, Plane? window, double error = 0.25) =>
        (view, this.error) = (new SpectralView([grey], window, Budget), error);

    /// <summary>Smears around a guess, close enough that a fit from one of them reaches any between.</summary>
    public static IEnumerable<Smear> Around(Smear guess) =>
        ((double[])[1, 0.85, 1.18, 0.7, 1.4]).Select(factor => guess * factor);

    /// <summary>The spectrum of a part whose smear the map has read, which is then right to a tenth or so.</summary>
    public static LocalSpectrum OfMapped(Plane grey, Plane? window, Smear read) =>
        new(grey, window, 0.09 + (0.5 / read.Length));

    /// <summary>The best fit from these starts.</summary>
    /// <param name="guess">What the map says.</param>
    /// <param name="starts">Where to start.</param>
    /// <param name="held">Gives a smear back whatever is known of it; null if nothing is.</param>
    public (Smear Smear, FitQuality FitQuality) Best(
        Smear guess,
        IEnumerable<Smear> starts,
        Func<Smear, Smear>? held = null
    )
    {
        SpectrumFit[] fits =
        [
            .. starts
                .Select(start => held?.Invoke(start) ?? start)
                .Distinct()
                .Select(start => Fitted(start, held))
                .Append(Held(held?.Invoke(guess) ?? guess))
                .Where(IsCredible)
                .OrderBy(Cost),
        ];
        SpectrumFit best = fits.Length == 0 ? Held(guess) : fits[0];
        SpectrumFit? rival = Array.Find(fits, fit => fit.Smear.DistanceTo(best.Smear) > 0.1 * best.Smear.Length);
        Smear smear = view.Periodogram.Unbiased(best.Smear);
        return (
            held?.Invoke(smear) ?? smear,
            new FitQuality(
                Gain: view.Sharp.Cost - best.Cost,
                Ripple: RippleOf(best),
                Margin: Math.Min(100, rival is null ? 100 : Cost(rival) - Cost(best)),
                Spread: Math.Min(1, best.Spread / smear.Length),
                best.Fill,
                Drift: smear.DistanceTo(guess) / guess.Length
            )
        );

        // The price levels off, so that clear zeros win wherever they are.
        double Cost(SpectrumFit fit) => fit.Cost + (2 * StrayingPrice * Math.Log(1 + Math.Pow(Straying(fit), 2)));

        // Without zeros a spectrum shows only softness, which any length explains, and the map knows better.
        bool IsCredible(SpectrumFit fit) =>
            fit.Smear.Length > Shortest
            && (Straying(fit) < 1 || Straying(fit) < 1 + ((RippleOf(fit) - ChanceRipple) / StrayingPrice));

        double Straying(SpectrumFit fit) => fit.Smear.DistanceTo(guess) / guess.Length / error;
    }

    /// <summary>The best bent path near a straight smear, and by how many nats it beats that.</summary>
    /// <param name="smear">The smear.</param>
    /// <param name="bend">The bend to start from; null to try several.</param>
    public (Smear Smear, Smear Bend, double Gain) Bent(Smear smear, Smear? bend)
    {
        Smear across = new Smear(-smear.Y, smear.X) * 0.4,
            along = smear * 0.4;
        Smear[] starts = bend is { } known ? [known] : [across, along, across + along, across - along];
        var model = new CurveModel(2, smear.Length);
        SpectrumFit best = starts
            .Select(start => Whittle.Fit(view.Low, view.Start(model, CurveModel.ShapeOf(smear, start)), 7))
            .MinBy(fit => fit.Cost)!;
        var chord = new Smear(best.Shape[0], best.Shape[1]);
        double gain = Whittle.Fit(view.Low, view.Start(Model, smear.X, smear.Y), 8).Cost - best.Cost;
        return chord.DistanceTo(smear) + CurveModel.BendOf(best.Shape).Length < 2 * smear.Length
            ? (chord, CurveModel.BendOf(best.Shape), gain)
            : (smear, default, 0);
    }

    private SpectrumFit Fitted(Smear start, Func<Smear, Smear>? held)
    {
        SpectrumFit fit = Whittle.Fit(view.Coarse, view.Start(Model, start.X, start.Y), 8);

        // One that has run far past what the part can show describes lines in the scene.
        return fit.Smear.Length > 1.5 * view.Longest(fit.Smear.Angle) ? Held(start)
            : held is null ? fit
            : Held(held(fit.Smear));
    }

    private double RippleOf(SpectrumFit fit) =>
        Math.Min(view.Sharp.Cost, LineSearch.Trend(view.Coarse, fit).Cost) - fit.Cost;

    private SpectrumFit Held(Smear smear) =>
        Whittle.Fit(view.Coarse, view.Start(Model, smear.X, smear.Y), 6, holdShape: true);
}
