using Unsmear.Blurs;
using Unsmear.Estimation.Refinement;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers the line that most of the smear map shows, if the spectrum missed it, as it does for regular patterns.
/// </summary>
internal sealed class MapLineProposer : IProposer
{
    private const double LeastChance = 0.15;

    public BlurKind Kind => BlurKind.Line;

    public double Cost => 1;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        if (
            context.Map?.Likeliest(_ => 1) is not (Smear read, > LeastChance and var chance)
            || context.Lines.Any(line => line.Blur.Typical.DistanceTo(read) < LineProposer.SameLine)
        )
        {
            return [];
        }

        SpectralView view = context.SpectrumSet.Likeliest;
        (Smear smear, FitQuality quality) = LocalSpectrum
            .OfMapped(view.Tiles[0], null, read)
            .Best(read, LocalSpectrum.Around(read));
        Candidate line = LineProposer.Offer(SpectralMatch.Of(view, smear.ToBlur()), quality.Spread * smear.Length, 0);
        return [line with { Diagnostics = [.. line.Diagnostics, ("map's chance of the line", chance)] }];
    }
}
