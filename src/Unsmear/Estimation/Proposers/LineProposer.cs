using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>Offers the straight smears that explain the spectrum best.</summary>
internal sealed class LineProposer : IProposer
{
    /// <summary>Two lines whose ends are nearer than this many pixels are one.</summary>
    public const double SameLine = 1.5;

    // A runner-up that is this many nats behind has no chance.
    private const double HopelessGap = 30;

    public BlurKind Kind => BlurKind.Line;

    public double Cost => 0;

    public static List<Candidate> Find(SpectrumSet spectra)
    {
        // Lamps can hide the smear, or be all that shows it.
        SpectralView[] views = [spectra.Likeliest, spectra.View(spectra.LikelyLinear, !spectra.Likeliest.WithoutLamps)];
        var distinct = new List<Candidate>();
        foreach (
            Candidate line in views
                .Distinct()
                .Select(In)
                .OrderByDescending(lines => lines[0].Match!.Merit)
                .SelectMany(lines => lines)
        )
        {
            if (distinct.All(other => other.Blur.Typical.DistanceTo(line.Blur.Typical) > SameLine))
            {
                distinct.Add(line);
            }
        }

        return distinct;
    }

    /// <summary>The line that has a stated length or a stated angle.</summary>
    public static Candidate With(SpectrumSet spectra, double? length, double? angle)
    {
        SpectralView view = spectra.Likeliest;
        SpectrumFit fit = angle is { } degrees
            ? LineSearch.WithAngle(view, degrees)
            : LineSearch.WithLength(view, length!.Value);
        LineBlur found = view.Periodogram.Unbiased(fit.Smear).ToBlur();
        SpectralMatch match = spectra.InBestView(
            SpectralMatch.Of(view, new LineBlur(length ?? found.Length, angle ?? found.Angle))
        );
        return Offer(match, fit.Spread, HopelessGap);
    }

    /// <summary>A line or a disc as a candidate.</summary>
    /// <param name="match">Its fit.</param>
    /// <param name="spread">The standard error of its size, in pixels.</param>
    /// <param name="lead">By how many nats it beats the best other line.</param>
    public static Candidate Offer(SpectralMatch match, double spread, double lead = HopelessGap) =>
        new(match.Blur, match.Blur is LineBlur ? Origin.Line : Origin.Disc)
        {
            Match = match,
            Diagnostics =
            [
                ("line's spread", Math.Log(spread + 0.01)),
                ("line's lead", Math.Asinh(Math.Min(lead, HopelessGap) / 4)),
            ],
        };

    public IReadOnlyList<Candidate> Propose(SearchContext context) => context.Lines;

    private static Candidate[] In(SpectralView view)
    {
        List<SpectrumFit> fits = LineSearch.Leading(view);
        fits = LineSearch.BeyondCells(view, fits[0]) is { } smear ? [smear] : fits;
        IEnumerable<SpectrumFit> leading = fits.Take(2)
            .Where(fit =>
                fit == fits[0] || (fit.Smear.Length >= LineSearch.Smallest && fit.Cost - fits[0].Cost < HopelessGap)
            );
        return
        [
            .. leading.Select(fit =>
                Offer(
                    SpectralMatch.Of(view, fit.Smear.ToBlur()),
                    fit.Spread,
                    (fits.Find(other => other != fit)?.Cost - fit.Cost) ?? HopelessGap
                )
            ),
        ];
    }
}
