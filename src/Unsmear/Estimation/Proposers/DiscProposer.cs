using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers the defocus that explains the spectrum best.</summary>
internal sealed class DiscProposer : IProposer
{
    public BlurKind Kind => BlurKind.Defocus;

    public double Cost => 0.05;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        SpectralView view = context.SpectrumSet.Likeliest;
        SpectrumFit fit = DiscSearch.Best(view);
        return Math.Abs(fit.Shape[0]) < LineSearch.Smallest && !context.Insists
            ? []
            : [LineProposer.Offer(SpectralMatch.Of(view, DiscSearch.BlurOf(fit)), fit.Spread)];
    }
}
