using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Imaging;
using Unsmear.Priors;
using Unsmear.Solvers.Lettering;

namespace Unsmear.Estimation.Lettering;

/// <summary>
/// A picture or a box that holds text. Blurs are proposed for it in lag space, and scored by the error that the text
/// prior expects when it restores a window with each.
/// </summary>
internal sealed class TextPlace(Plane[] colours, Box box, double unit, Gamma gamma, CancellationToken cancellation)
{
    // Blur that spreads light over less than this many units leaves text as legible as it was.
    private const double LeastSpread = 1.15;

    // Smears whose ends lie within this many units of each other are one proposal.
    private const double ModeRadius = 0.6;

    private const int MostProposals = 5;
    private const double LeastChance = 0.015;

    // The odds on a proposal fall with this power of its doubt.
    private const double DoubtPower = 4;

    // A second blur is a rival if it has these odds against the first, and its restoration correlates less than this.
    private const double RivalOdds = 0.25,
        SameShapes = 0.8;

    // The sizes at which lags are read, over the one that the prior knows best.
    private static readonly double[] Scales = [1.25, 1, 0.8, 0.64];

    private readonly Dictionary<Trial, TextDraft> drafts = [];

    public Box Box => box;

    private Plane Grey => field ??= new ChannelMix(colours).Of(colours);

    private LagProposer Proposer =>
        field ??= new LagProposer(Grey, Array.ConvertAll(Scales, scale => scale * TextPrior.Unit / unit));

    /// <summary>Whether a blur is large enough to harm text of this size.</summary>
    public bool Suffers(Blur blur) =>
        blur switch
        {
            LineBlur line => double.Hypot(line.Length, line.Defocus * Math.Sqrt(0.75)),
            DefocusBlur disc => disc.Diameter * Math.Sqrt(0.75),
            _ => blur.Typical.Length,
        }
        > LeastSpread * unit;

    /// <summary>The likeliest blur; null if the text does not suffer from it.</summary>
    /// <param name="length">The smear's length, if that is known.</param>
    /// <param name="angle">Its angle, if that is known.</param>
    public BlurEstimate? Find(double? length, double? angle)
    {
        (LineBlur Blur, double Chance)[] proposals =
        [
            .. Proposer
                .Modes(ModeRadius * unit)
                .Take(MostProposals)
                .Where((mode, rank) => rank == 0 || mode.Chance > LeastChance)
                .Select(mode =>
                    (
                        WithDefocus(Smear.Of(length ?? mode.Smear.Length, angle ?? mode.Smear.Angle).ToBlur()),
                        mode.Chance
                    )
                ),
        ];
        if (!proposals.Any(each => Suffers(each.Blur) && each.Chance > 0.2 * proposals[0].Chance))
        {
            return null;
        }

        double scale = PatchOf(proposals[0].Blur, isLinear: true).Scale;
        var ranked = proposals
            .Zip(
                Drafts([.. proposals.Select(each => new Trial(each.Blur, gamma != Gamma.None, scale))]),
                (each, draft) => (each.Blur, each.Chance, Draft: draft)
            )
            .Select(each =>
                (each.Blur, each.Chance, each.Draft, Odds: each.Chance * Math.Pow(each.Draft.Doubt, -DoubtPower))
            )
            .OrderByDescending(each => each.Odds)
            .ToList();
        var best = ranked[0];
        var rivals = ranked
            .Skip(1)
            .Where(each => each.Odds > RivalOdds * best.Odds && Correlation(each.Draft, best.Draft) < SameShapes)
            .ToList();
        double chance = best.Odds / ranked.Sum(each => each.Odds) * ranked.Sum(each => each.Chance);
        return !Suffers(best.Blur)
            ? null
            : new BlurEstimate(Plain(best.Blur), Calibrated(chance), [.. rivals.Select(each => Plain(each.Blur))])
            {
                HasRival = rivals.Count > 0,
            }.Capped();
    }

    /// <summary>The likeliest blurs that would harm the text, but for those like this one.</summary>
    public IEnumerable<Blur> Proposals(Blur taken) =>
        Proposer
            .Modes(ModeRadius * unit)
            .Take(MostProposals)
            .Where(mode => mode.Smear.DistanceTo(taken is DefocusBlur ? default : taken.Typical) > ModeRadius * unit)
            .Select(mode => Plain(WithDefocus(mode.Smear.ToBlur())))
            .Where(Suffers);

    /// <summary>
    /// How it is restored from a blur: in the light in which that leaves less doubt, unless one is stated.
    /// </summary>
    public TextPatch Fitted(Blur blur)
    {
        blur = blur is LineBlur { Defocus: 0 } line ? WithDefocus(line) : blur;
        TextPatch[] patches = Array.ConvertAll(
            gamma == Gamma.Auto ? [true, false] : (bool[])[gamma == Gamma.Srgb],
            isLinear => PatchOf(blur, isLinear)
        );
        return patches
            .Zip(Drafts([.. patches.Select(patch => new Trial(blur, patch.IsLinear, patch.Scale))]), (patch, draft) =>
                patch with
                {
                    Doubt = draft.Doubt,
                }
            )
            .MinBy(each => each.Doubt)!;
    }

    // Fitted to how often the smear of a simulated plate lay within 2 px.
    private static double Calibrated(double chance) => 1 / (1 + (2 * Math.Pow(Math.Max(0, (1 / chance) - 1), 1.5)));

    private static Blur Plain(LineBlur line) => line.Length == 0 ? new DefocusBlur(line.Defocus) : line;

    private static double Correlation(TextDraft first, TextDraft second)
    {
        (Plane a, Plane b) = (ChannelMix.Detail(first.Mixed), ChannelMix.Detail(second.Mixed));
        return a.MeanProduct(b) / Math.Sqrt((a.MeanProduct(a) * b.MeanProduct(b)) + 1e-18);
    }

    // The prior was told every lens's softness while it learned.
    private LineBlur WithDefocus(LineBlur line) =>
        new(line.Length, line.Angle, Math.Round(Math.Min(Proposer.Defocus, Limits.BlurSize), 2));

    private TextPatch PatchOf(Blur blur, bool isLinear) => new(box, unit, blur, isLinear);

    // A window is too small to share between cores, so the missing drafts are made side by side.
    private TextDraft[] Drafts(Trial[] trials)
    {
        foreach (IGrouping<double, Trial> alike in trials.Except(drafts.Keys).ToArray().GroupBy(trial => trial.Scale))
        {
            (double scale, Trial[] missing) = (alike.Key, [.. alike]);
            Box window = DetailedWindows.Of(Grey.Scaled(scale), LagProposer.Widest, LagProposer.Tallest, 1)[0];
            Plane[] parts = Array.ConvertAll(colours, colour => colour.Scaled(scale).Crop(window));
            TextDraft[] made = Work.Select(missing.Length, i => new TextDraft(
                parts,
                (IConvolution)Rescaled.Uniform(missing[i].Blur, scale),
                missing[i].IsLinear,
                cancellation
            ));
            missing.Zip(made).ToList().ForEach(each => drafts[each.First] = each.Second);
        }

        return Array.ConvertAll(trials, trial => drafts[trial]);
    }

    private sealed record Trial(Blur Blur, bool IsLinear, double Scale);
}
