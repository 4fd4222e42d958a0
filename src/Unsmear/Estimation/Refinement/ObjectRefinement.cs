using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Fits a proposal to the picture, in turns: the outline of what moved with its smear, and the smear in that outline's
/// spectrum.
/// </summary>
internal static class ObjectRefinement
{
    private const int Rounds = 3,
        SmallestArea = 150,
        MostCells = 3_000_000;

    // A spectrum is taken of at most this many pixels a side.
    private const int LargestSpectrum = 512;

    // A smear that explains the spectrum worse than this, in nats, is not worth an outline.
    private const double LeastGain = -25;

    // The network was taught on vague hints, and would copy an exact one.
    private const double HintSoftness = 2.5;

    // Leaving out a bit of the thing costs about twice what taking in a bit of background does.
    private const float LeastOdds = -0.7f;

    // An island is part of the thing if it is this share of the largest, and a hole is filled if it is under this
    // share.
    private const double LeastIsland = 0.2,
        LeastHole = 0.06;

    /// <param name="image">The picture.</param>
    /// <param name="proposal">The proposal.</param>
    /// <param name="held">Gives a smear back whatever the user stated of it; null if nothing was.</param>
    /// <param name="isBackground">Whether its holes are subjects, so that taking in too much costs more.</param>
    /// <param name="mostArea">The pixels from which on an outline is not wanted.</param>
    /// <returns>Null if nothing is left of it, or too much.</returns>
    public static Candidate? Refine(
        MaskedImage image,
        RegionProposal proposal,
        Func<Smear, Smear>? held,
        bool isBackground,
        double mostArea = double.PositiveInfinity
    )
    {
        if (proposal.Smear.Length <= LocalSpectrum.Shortest)
        {
            return null;
        }

        using Recycling rounds = Recycling.Open();
        (Smear guess, FitQuality? fitQuality) = (proposal.Smear, null);
        for (int round = 1; ; round++)
        {
            // The last outline is for the settled smear.
            if (round < Rounds)
            {
                (Smear smear, fitQuality) = Measured(image, proposal, guess, held);
                proposal = proposal with { Smear = smear };
            }

            if (held is null && fitQuality!.Gain < LeastGain)
            {
                return null;
            }

            int room = 12 + (int)(1.2 * proposal.Smear.Length);
            Box box = proposal.Box.Grown(room, room).Within(image.Bounds);
            Plane odds = Odds(image, proposal, box, round % 2 == 0 ? -1 : 1);
            odds = round < Rounds ? odds : odds.Set(odds, Odds(image, proposal, box, -1), (a, b) => (a + b) * 0.5f);
            if (Outlined(odds, box, proposal, isBackground) is not { } seen || seen.Area >= mostArea)
            {
                return null;
            }

            rounds.Release(proposal.Hint);
            proposal = seen;
            if (round == Rounds)
            {
                Plane outline = proposal.HintOver(box),
                    chances = odds.Set(odds, LaneMath.Logistic);
                (double inside, double doubt) = (
                    chances.MeanProduct(outline),
                    chances.Mean(chance => chance * (Lanes.One - chance))
                );
                return new Candidate(new ObjectsBlur([proposal.ToObject()]), Origin.Thing)
                {
                    Support = proposal with { Hint = rounds.Keep(proposal.Hint) },
                    Diagnostics =
                    [
                        .. fitQuality!.Diagnostics,
                        ("outline's sureness", inside / outline.Mean()),
                        ("outline's vagueness", doubt / outline.Mean()),
                    ],
                };
            }

            rounds.Release(odds);
        }
    }

    // The network may look from either side, and errs differently from each. What is too large for one look keeps its
    // outline.
    private static Plane Odds(MaskedImage image, RegionProposal proposal, Box box, int side)
    {
        var frame = SmearFrame.Around(box, proposal.Smear * side);
        if ((long)frame.Width * frame.Height > MostCells)
        {
            Plane own = proposal.HintOver(box);
            return own.Set(own, v => (v * 4) - Of(2));
        }

        return Recycling.Only(() =>
        {
            Plane hint = Recycling.Only(() => frame.Within(box).Sampled(proposal.HintOver(box)).Gaussian(HintSoftness));
            return frame.Unsampled(OutlineNetwork.Odds(image.Colours, frame, hint), box);
        });
    }

    // Clean zeros show only in the light in which the smear happened, so both are tried.
    private static (Smear, FitQuality) Measured(
        MaskedImage image,
        RegionProposal proposal,
        Smear guess,
        Func<Smear, Smear>? held
    )
    {
        using Recycling scope = Recycling.Open();
        int room = (int)Math.Max(SpectrumSet.SmallestSide, 0.8 * proposal.Smear.Length);
        Box box = proposal.Box.Grown(room, room).Within(image.Bounds);
        box = box.Grown(-Math.Max(0, box.Width - LargestSpectrum) / 2, -Math.Max(0, box.Height - LargestSpectrum) / 2);
        Plane near = proposal.HintOver(box).Gaussian(Math.Clamp(0.5 * proposal.Smear.Length, 5, 12));

        // The window falls to nothing at about the outline.
        float peak = near.Range().Greatest + 1e-6f;
        Plane window = near.Map(v => Square(Max((v / peak) - Of(0.45f), 0) / 0.55f) + Of(1e-4f));
        MaskedImage part = image.Crop(box);
        return ((bool[])[image.IsColour, !image.IsColour])
            .Select(
                (isLinear, order) =>
                {
                    const double LikelierLight = 1.1;
                    var spectrum = LocalSpectrum.OfMapped(
                        isLinear ? SpectrumSet.LightOf(part) : part.Grey,
                        window,
                        guess
                    );
                    (Smear smear, FitQuality fitQuality) = spectrum.Best(
                        guess,
                        [proposal.Smear, .. LocalSpectrum.Around(guess)],
                        held
                    );
                    return (
                        Answer: (smear, fitQuality),
                        Merit: (fitQuality.Ripple + (0.1 * fitQuality.Gain)) * (order == 0 ? LikelierLight : 1)
                    );
                }
            )
            .MaxBy(each => each.Merit)
            .Answer;
    }

    // The islands of likely pixels that the proposal touches, without their small holes.
    private static RegionProposal? Outlined(Plane odds, Box box, RegionProposal proposal, bool isBackground)
    {
        using Recycling scope = Recycling.Open();
        Plane likely = odds.Map(v => OneWhere(Above(v, isBackground ? -LeastOdds : LeastOdds))),
            hint = proposal.HintOver(box);
        var islands = Islands.Of(likely).ConvertAll(each => (Pixels: each, Hinted: each.SumOf(hint)));
        double most = islands.Count == 0 ? 0 : islands.Max(each => each.Hinted);
        Island[] kept = [.. islands.Where(each => each.Hinted > LeastIsland * most).Select(each => each.Pixels)];
        if (kept.Sum(each => each.Count) < SmallestArea)
        {
            return null;
        }

        (Box held, Plane outline, _) = RegionProposal.Of(Island.Joined(kept), proposal.Smear);
        return new RegionProposal(
            held.Moved(box.X, box.Y),
            scope.Keep(isBackground ? outline : Islands.Filled(outline, LeastHole)),
            proposal.Smear
        );
    }
}
