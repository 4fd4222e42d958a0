using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// Offers the smooth path that explains the spectrum best, both ways round, since power cannot tell them apart.
/// </summary>
internal sealed class CurveProposer : IProposer
{
    // A path that earns fewer nats than this over the line is that line.
    private const double LeastGain = 4;

    public BlurKind Kind => BlurKind.Path;

    public double Cost => 0.25;

    public IReadOnlyList<Candidate> Propose(SearchContext context)
    {
        SpectralMatch line = context.Line;
        if (
            CurveSearch.Best(line.View, [line.Blur.Typical, .. line.View.Cepstrum.Dips(3)]) is not { } fit
            || (line.View.GainOf(fit) / line.View.Tiles.Count) - line.Gain < LeastGain
        )
        {
            return [];
        }

        SpectralView view = context.SpectrumSet.InBestView(SpectralMatch.Of(line.View, Drawn(fit.Shape, 1))).View;
        fit = view == line.View ? fit : CurveSearch.Best(view, [fit.Smear]) ?? fit;
        SpectralMatch match = SpectralMatch.Of(view, Drawn(fit.Shape, 1));
        double earned = match.Gain - SpectralMatch.Of(view, line.Blur).Gain;
        double bend = fit.Shape[2..].Sum(Math.Abs);
        (string, double)[] diagnostics =
        [
            ("curve's lead over the line", Math.Asinh(earned / 10)),
            ("curve's lead as a share", Math.Clamp(earned / Math.Max(match.Gain, 1), -1, 1)),
            ("curve's bend", Math.Log(bend + 0.3)),
            ("curve's terms", fit.Shape.Length / 4.0),
        ];
        return
        [
            .. ((Blur[])[match.Blur, Drawn(fit.Shape, -1)]).Select(way => new Candidate(way, Origin.Curve)
            {
                Match = match with { Blur = way },
                Diagnostics = diagnostics,
                ReversesLast = !ReferenceEquals(way, match.Blur),
            }),
        ];
    }

    private static PathBlur Drawn(double[] shape, int way) =>
        Trail.ToBlur(CurveModel.Kernel([.. shape.Select(value => value * way)]));
}
