using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Refinement;

/// <summary>Fits a rough line or disc to many more frequencies, in the view that shows it best.</summary>
internal static class SpectralRefinement
{
    // Below this merit the zeros are too faint for more frequencies to help.
    private const double LeastMerit = 20;

    // The scene's terms absorb any smooth softness, so a smear's defocus counts only if its first zero shows and it
    // earns this many nats, and this share of the smear's own gain.
    private const double SmallestDisc = 3,
        LeastDiscGain = 25,
        LeastDiscShare = 0.02;

    /// <summary>The candidate, fitted closely if it is a line or a disc.</summary>
    public static Candidate Refine(SpectrumSet spectra, Candidate candidate)
    {
        if (candidate is not { Origin: Origin.Line or Origin.Disc, Match: { Merit: >= LeastMerit } rough })
        {
            return candidate;
        }

        SpectralMatch match = spectra.InBestView(rough);
        SpectrumFit fit = Whittle.Fit(match.View.Fine, match.Fit, 10);
        match =
            match.Blur is DefocusBlur
                ? SpectralMatch.Of(match.View, DiscSearch.BlurOf(fit))
                : WithDefocus(
                    new(
                        match.View.Periodogram.Unbiased(fit.Smear).ToBlur(),
                        match.View,
                        Whittle.Fit(match.View.Low, fit, 4, holdShape: true)
                    )
                );
        return candidate with { Blur = match.Blur, Match = match };
    }

    // A code's cells have rings of zeros too. But the energy of an edge's steps only doubles over two pixels, and of a
    // soft one's quadruples.
    private static bool IsSharpAcross(SpectralMatch line)
    {
        const double SoftGrowth = 2.7;
        using Recycling scope = Recycling.Open();
        (Plane tile, Blurs.Smear across) = (line.View.Tiles[0], Blurs.Smear.Of(1, line.Blur.Typical.Angle + 90));
        double noise = 2 * Math.Pow(Imaging.Grain.Noise(tile), 2);
        return Steps(2) < SoftGrowth * Steps(1);

        double Steps(int lag) =>
            tile.Shifted(lag * across.X, lag * across.Y).Mean(tile, (a, b) => Lane.Square(a - b)) - noise;
    }

    private static SpectralMatch WithDefocus(SpectralMatch line)
    {
        (SpectralView view, double[] diameters) = (line.View, [3.5, 5, 7, 10]);
        SpectrumFit both = Work.Select(diameters.Length, i =>
                Whittle.Fit(view.Coarse, view.Start(line.Fit.Model, [.. line.Fit.Shape, diameters[i]]), 6)
            )
            .MinBy(each => each.Cost)!;
        double earned = (Whittle.Fit(view.Coarse, line.Fit, 6).Cost - both.Cost) / view.Tiles.Count;
        if (
            both.Shape[2] < SmallestDisc
            || earned < Math.Max(LeastDiscGain, LeastDiscShare * line.Gain)
            || IsSharpAcross(line)
        )
        {
            return line;
        }

        both = Whittle.Fit(view.Fine, both, 8);
        return SpectralMatch.Of(
            view,
            new LineBlur(both.Smear.ToBlur().Length, both.Smear.ToBlur().Angle, DiscSearch.Rounded(both.Shape[2]))
        );
    }
}
