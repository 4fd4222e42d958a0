namespace Unsmear.Estimation;

/// <summary>
/// Looks for a blur that is the same everywhere, from the simplest kind up, and stops at the first that leaves nothing
/// to explain. A richer kind wins only by a clear margin.
/// </summary>
internal sealed class UniformSearch(Evidence evidence, CancellationToken cancellation)
{
    // A blur whose zeros are this clean is exact, and no richer kind could do better.
    private const double CleanFill = 0.06;

    // With less merit than this, clean zeros may be only part of the story: a path that loops has them too.
    private const double AmpleMerit = 280;

    // Below this merit a candidate is not worth refining.
    private const double LeastMerit = 20;

    // The spectra of most sharp photographs fall more slowly than this power of the frequency.
    private const double SoftSlope = -2.4;

    // A picture this small has too few frequencies to go by, and its edges are quickly searched.
    private const int SmallArea = 320 * 320;

    private SpectralView view = evidence.Likeliest;

    /// <summary>The candidates, the best first; those that lead have been through a trial restoration.</summary>
    public List<Candidate> Find(BlurKind? only)
    {
        List<Candidate> found = only switch
        {
            BlurKind.Line => Lines(),
            BlurKind.Defocus => [Disc()],
            BlurKind.Path => [.. PathsOf(Lines()[0])],
            _ => AnyKind(),
        };
        for (int i = 0; i < found.Count && (i == 0 || (only is null && found.Take(i).All(tried => tried.Belief < 0.5))); i++)
        {
            found[i] = Tried(found[i]);
        }

        return only is null ? [.. found.OrderByDescending(candidate => candidate.Belief > 0.5)] : found;
    }

    /// <summary>The line that has a stated length or a stated angle.</summary>
    public Candidate Line(double? length, double? angle)
    {
        SpectrumFit fit = angle is { } degrees ? LineSearch.WithAngle(view, degrees) : LineSearch.WithLength(view, length!.Value);
        LineBlur found = view.Periodogram.Unbiased(fit.Smear).ToBlur();
        return Tried(Settled(new LineBlur(length ?? found.Length, angle ?? found.Angle))) with { Precision = Precision(fit.Spread) };
    }

    // The fit's standard error is about half the true one, since the scene is not quite Gaussian.
    private static double Precision(double spread) => 1 - Math.Exp(-1 / Math.Pow((2 * spread) + 1e-6, 2));

    private static bool IsExact(Candidate candidate) => candidate.Merit > AmpleMerit && candidate.Fill < CleanFill;

    private static Candidate Tried(Candidate candidate) =>
        candidate.Belief < 0.05 ? candidate : candidate with { Overshoot = Judge.Try(candidate.View.Tiles[0], candidate.Convolution).Overshoot };

    private static double Rounded(double value) => Math.Round(Math.Min(Math.Abs(value), Limits.BlurSize), 3);

    private List<Candidate> AnyKind()
    {
        List<Candidate> lines = Lines();
        if (IsExact(lines[0]))
        {
            return lines;
        }

        Candidate disc = Disc();
        List<Candidate> found = disc.Merit > lines[0].Merit ? [disc, .. lines] : [.. lines, disc];
        if (IsExact(found[0]))
        {
            return found;
        }

        var paths = new PathSearch(evidence, view, cancellation);
        (Candidate? curve, bool plain) = paths.Curve(lines[0], forced: false);
        found = curve is not null && (found[0].Blur is LineBlur || curve.Gain > 1.3 * disc.Gain) ? [curve, .. found] : found;
        bool settled = found[0].Merit > AmpleMerit && (found[0].Blur is PathBlur ? plain && found[0].Fill < 2 * CleanFill : found[0].Fill < 0.2);
        if (settled || (found[0].Belief < 0.05 && evidence.Survey.Bounds.Area > SmallArea && view.Sharp.Rest[SpectrumFit.SceneAt + 1] > SoftSlope))
        {
            return found;
        }

        // Edges are a second witness. If they find next to no blur, a rough pattern of zeros was the scene's own.
        Candidate free = paths.FreeKernel();
        found = [.. found.Select(other => (other.Blur is PathBlur ? !plain : other.Fill > 0.4) && free.Gain < 0.2 * other.Gain ? other with { Support = 0.3 } : other)];
        return free.Gain > (found[0].Blur is PathBlur ? 1 : 1.1) * found[0].Gain || found[0].Belief < 0.5 ? [free, .. found] : [.. found, free];
    }

    private IEnumerable<Candidate> PathsOf(Candidate line)
    {
        var paths = new PathSearch(evidence, view, cancellation);
        return new[] { paths.Curve(line, forced: true).Curve, paths.FreeKernel() }.OfType<Candidate>().OrderByDescending(path => path.Gain);
    }

    private List<Candidate> Lines()
    {
        cancellation.ThrowIfCancellationRequested();
        List<SpectrumFit> fits = LineSearch.Leading(view);
        Candidate first = Settled(fits[0].Smear.ToBlur());
        if (first.Belief < 0.5 && evidence.HasLamps)
        {
            // Lamps can hide the smear, or be all that shows it.
            SpectralView other = evidence.View(view.LinearLight, !view.WithoutLamps);
            List<SpectrumFit> others = LineSearch.Leading(other);
            if (Candidate.Of(other, others[0].Smear.ToBlur()) is { Belief: > 0.5 } better)
            {
                (view, fits) = (other, others);
                first = Settled(better.Blur);
            }
        }

        if (first.Merit < LeastMerit)
        {
            return [first];
        }

        SpectrumFit best = Whittle.Fit(view.Fine, first.Fit, 10);
        Candidate line = first with { Blur = view.Periodogram.Unbiased(best.Smear).ToBlur(), Fit = Whittle.Fit(view.Low, best, 4, holdShape: true) };
        double rivals = fits.Skip(1).Sum(fit => Math.Exp((fits[0].Cost - fit.Cost) / 4));
        return
        [
            (line.Belief > 0.5 ? WithDefocus(line) : line) with { Precision = Precision(best.Spread) / (1 + rivals) },
            .. fits.Skip(1).Where(fit => fit.Cost - fits[0].Cost < 30).Select(fit => Candidate.Of(view, fit.Smear.ToBlur()) with { Support = 0.4 }),
        ];
    }

    // The scene's terms absorb any smooth softness, so only a disc whose first zero shows is worth reporting.
    private Candidate WithDefocus(Candidate line)
    {
        const double SmallestDisc = 3, LeastGain = 25, LeastShare = 0.02;
        double[] diameters = [3.5, 5, 7, 10];
        SpectrumFit both = Work.Select(diameters.Length, i => Whittle.Fit(view.Coarse, view.Start(line.Fit.Model, [.. line.Fit.Shape, diameters[i]]), 6)).MinBy(each => each.Cost)!;
        if (both.Shape[2] < SmallestDisc || (Whittle.Fit(view.Coarse, line.Fit, 6).Cost - both.Cost) / view.Tiles.Count < Math.Max(LeastGain, LeastShare * line.Gain))
        {
            return line;
        }

        both = Whittle.Fit(view.Fine, both, 8);
        return Candidate.Of(view, new LineBlur(both.Smear.ToBlur().Length, both.Smear.ToBlur().Angle, Rounded(both.Shape[2])));
    }

    private Candidate Disc()
    {
        cancellation.ThrowIfCancellationRequested();
        Candidate disc = Candidate.Of(view, new DefocusBlur(Rounded(DiscSearch.Best(view).Shape[0])));
        if (disc.Merit < LeastMerit)
        {
            return disc;
        }

        disc = evidence.InBestView(disc);
        SpectrumFit fit = Whittle.Fit(disc.View.Fine, disc.Fit, 8);
        return Candidate.Of(disc.View, new DefocusBlur(Rounded(fit.Shape[0]))) with { Precision = Precision(fit.Spread) };
    }

    // The search goes on in whichever view shows this blur best.
    private Candidate Settled(Blur blur)
    {
        Candidate candidate = Candidate.Of(view, blur);
        candidate = candidate.Merit < LeastMerit ? candidate : evidence.InBestView(candidate);
        view = candidate.View;
        return candidate;
    }
}
