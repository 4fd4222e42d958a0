using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>A smear that was fitted to one patch.</summary>
/// <param name="Smear">The smear.</param>
/// <param name="Gain">By how many nats it beats no blur, with its zeros held nearly clean.</param>
/// <param name="Spread">Its standard error, in pixels.</param>
internal readonly record struct LocalSmear(Smear Smear, double Gain, double Spread);

/// <summary>A small part of the picture with its own spectrum, within which the smear is taken to be uniform.</summary>
internal sealed class Patch
{
    /// <summary>Patches of sharp photographs seldom gain this many nats from any smear.</summary>
    public const double TellingGain = 14;

    /// <summary>Textured patches of a sharp photograph lose more nats than this under a smear.</summary>
    public const double RefutingLoss = 80;

    private const int Budget = 260;

    // Beyond the window's own, the fill that a smear's change across the patch brings.
    private const double UsualFill = 0.08;

    private const double Shortest = 3;

    private static readonly LineModel Model = new();

    private readonly SpectralView view;
    private readonly Lazy<Smear> centre;

    public Patch(Plane grey, Box box)
    {
        (Box, view) = (box, new SpectralView([grey.Crop(box)], budget: Budget));
        centre = new(() => new Smear(box.X, box.Y) + CentreOf(view.Tiles[0], view.Tiles[0].Bounds));
    }

    public Box Box { get; }

    public (double X, double Y) Centre => (centre.Value.X, centre.Value.Y);

    /// <summary>The best smear that <see cref="Search"/> found.</summary>
    public LocalSmear Best { get; private set; }

    public double Noise => Math.Exp(view.Sharp.Rest[SpectrumFit.NoiseAt] / 2);

    /// <summary>What a box's spectrum shows comes from where the detail is, which need not be the middle.</summary>
    public static Smear CentreOf(Plane grey, Box box)
    {
        using Recycling scope = Recycling.Open();
        Plane part = grey.Crop(box),
            taper = part.Blank().Draw((x, y) => Square(LaneMath.SinPi(x / box.Width) * LaneMath.SinPi(y / box.Height)));
        Plane weight = part.Window(2, 2, box.Width, box.Height)
            .Map(part, taper, (a, b, share) => (Abs(a - b) + Of(1e-6f)) * share);
        Smear moments = new(
            weight.MeanProduct(part.Blank().Draw((x, _) => x)),
            weight.MeanProduct(part.Blank().Draw((_, y) => y))
        );
        return new Smear(box.X, box.Y) + (moments * (1 / weight.Mean()));
    }

    /// <summary>Tries the cepstrum's dips and these guesses, and keeps the best so far.</summary>
    public Patch Search(int dips, params IEnumerable<Smear> guesses)
    {
        foreach (Smear smear in guesses.Concat(dips > 0 ? view.Cepstrum.Dips(dips) : []))
        {
            LocalSmear found = Refined(smear);
            Best = found.Gain > Best.Gain && found.Smear.Length >= Shortest && Holds(found.Smear) ? found : Best;
        }

        return this;
    }

    /// <summary>Whether the patch is large enough to show a smear.</summary>
    public bool Holds(Smear smear) => smear.Length < 0.9 * view.Longest(smear.Angle);

    public LocalSmear Refined(Smear guess)
    {
        SpectrumFit fit = Whittle.Fit(view.Coarse, Start(guess), 6, holdFill: true);
        return new LocalSmear(view.Periodogram.Unbiased(fit.Smear), view.Sharp.Cost - fit.Cost, fit.Spread);
    }

    public double GainOf(Smear smear) =>
        view.Sharp.Cost - Whittle.Fit(view.Coarse, Start(smear), 5, holdShape: true, holdFill: true).Cost;

    /// <summary>The gain after many more steps, which a patch of mere noise needs to come near zero.</summary>
    public double SettledGainOf(Smear smear) =>
        view.Sharp.Cost - Whittle.Fit(view.Coarse, Start(smear), 40, holdShape: true, holdFill: true).Cost;

    public double GainOf(Blur blur) =>
        blur is LineBlur { Defocus: 0 } line
            ? GainOf(line.Smear)
            : view.Sharp.Cost
                - Whittle
                    .Fit(
                        view.Coarse,
                        view.Start((IConvolution)blur).WithFill(FillOf(blur.Typical)),
                        5,
                        holdShape: true,
                        holdFill: true
                    )
                    .Cost;

    private double FillOf(Smear smear) => Math.Min(0.9, UsualFill + view.Periodogram.WindowFill(smear));

    private SpectrumFit Start(Smear smear) => view.Start(Model, smear.X, smear.Y).WithFill(FillOf(smear));
}
