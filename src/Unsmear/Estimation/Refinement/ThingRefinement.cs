using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Refinement;

/// <summary>
/// Fits a lead to the picture, in turns: the outline of what moved with its smear, and the smear in that outline's
/// spectrum.
/// </summary>
internal static class ThingRefinement
{
    private const int Rounds = 3,
        SmallestArea = 150,
        MostCells = 3_000_000;

    // A spectrum is taken of at most this many pixels a side.
    private const int LargestSpectrum = 512;

    // A smear that explains the spectrum no better than this, in nats, is not worth an outline. A rough lead takes in
    // sharp background, which counts against it.
    private const double LeastGain = 1,
        LeastRoughGain = -25;

    // The network was taught on vague hints, and would copy an exact one.
    private const double HintSoftness = 2.5;

    // Leaving out a bit of the thing costs about twice what taking in a bit of background does.
    private const float LeastOdds = -0.7f;

    // An island is part of the thing if it is this share of the largest, and a hole is filled if it is under this
    // share.
    private const double LeastIsland = 0.2,
        LeastHole = 0.06;

    /// <summary>Whether a lead's smear is long enough to be seen, and it is not too large for one look.</summary>
    public static bool CanTake(Lead lead) =>
        lead.Smear.Length > LocalSpectrum.Shortest
        && SmearFrame.Around(lead.Box, lead.Smear) is var frame
        && (long)frame.Width * frame.Height < MostCells;

    /// <param name="survey">The picture.</param>
    /// <param name="lead">The lead.</param>
    /// <param name="within">The part of the picture that the thing cannot leave.</param>
    /// <param name="held">Gives a smear back whatever the user stated of it; null if nothing was.</param>
    /// <returns>Null if nothing is left of it.</returns>
    public static Part? Refine(Survey survey, Lead lead, Box within, Func<Smear, Smear>? held = null)
    {
        (Smear guess, Testimony? testimony) = (lead.Smear, null);
        for (int round = 1; ; round++)
        {
            // The last outline is for the settled smear.
            if (round < Rounds)
            {
                (Smear smear, testimony) = Measured(survey, lead, guess, held);
                lead = lead with { Smear = smear };
            }

            if (!CanTake(lead) || (held is null && testimony!.Gain < (round == 1 ? LeastRoughGain : LeastGain)))
            {
                return null;
            }

            using Recycling scope = Recycling.Open();
            int room = 12 + (int)(1.2 * lead.Smear.Length);
            Box box = lead.Box.Grown(room, room).Within(survey.Bounds);
            Plane odds = Odds(survey, lead, box, round % 2 == 0 ? -1 : 1);
            odds = round < Rounds ? odds : odds.Set(odds, Odds(survey, lead, box, -1), (a, b) => (a + b) * 0.5f);
            if (Outlined(odds, box, lead, within, within == survey.Bounds) is not { } seen)
            {
                return null;
            }

            lead = seen with { Hint = scope.Keep(seen.Hint) };
            if (round == Rounds)
            {
                Plane outline = lead.HintOver(box),
                    chances = odds.Map(v => Lanes.One / (Lanes.One + LaneMath.Exp(Clamp(-v, -30, 30))));
                (double inside, double doubt) = (
                    chances.MeanProduct(outline),
                    chances.Mean(chance => chance * (Lanes.One - chance))
                );
                testimony = testimony! with { Inside = inside / outline.Mean(), Vagueness = doubt / outline.Mean() };
                return new Part(PartKind.Thing, new ObjectsBlur([lead.ToObject()]), testimony) { Shape = lead };
            }
        }
    }

    // The network may look from either side, and errs differently from each.
    private static Plane Odds(Survey survey, Lead lead, Box box, int side)
    {
        var frame = SmearFrame.Around(box, lead.Smear * side);
        Plane hint = frame.Within(box).Sampled(lead.HintOver(box)).Gaussian(HintSoftness);
        return frame.Unsampled(CloseReader.Odds(survey.Colours, frame, hint), box);
    }

    // Clean zeros show only in the light in which the smear happened, so both are tried.
    private static (Smear, Testimony) Measured(Survey survey, Lead lead, Smear guess, Func<Smear, Smear>? held)
    {
        using Recycling scope = Recycling.Open();
        int room = (int)Math.Max(Evidence.SmallestSide, 0.8 * lead.Smear.Length);
        Box box = lead.Box.Grown(room, room).Within(survey.Bounds);
        box = box.Grown(-Math.Max(0, box.Width - LargestSpectrum) / 2, -Math.Max(0, box.Height - LargestSpectrum) / 2);
        Plane near = lead.HintOver(box).Gaussian(Math.Clamp(0.5 * lead.Smear.Length, 5, 12));

        // The window falls to nothing at about the outline.
        float peak = near.Range().Greatest + 1e-6f;
        Plane window = near.Map(v => Square(Max((v / peak) - Of(0.45f), 0) / 0.55f) + Of(1e-4f));
        Survey part = survey.Crop(box);
        return ((bool[])[survey.IsColour, !survey.IsColour])
            .Select(
                (isLinear, order) =>
                {
                    const double LikelierLight = 1.1;
                    var spectrum = new LocalSpectrum(isLinear ? Evidence.LightOf(part) : part.Grey, window);
                    (Smear smear, Testimony testimony) = spectrum.Best(
                        guess,
                        [lead.Smear, .. LocalSpectrum.Around(guess, turned: true), .. spectrum.Dips(3)],
                        held
                    );
                    return (
                        Answer: (smear, testimony),
                        Merit: (testimony.Ripple + (0.1 * testimony.Gain)) * (order == 0 ? LikelierLight : 1)
                    );
                }
            )
            .MaxBy(each => each.Merit)
            .Answer;
    }

    // The islands of likely pixels that the lead touches, without their small holes.
    private static Lead? Outlined(Plane odds, Box box, Lead lead, Box within, bool isWhole)
    {
        // The holes of a background are subjects, and there it is taking in too much that costs more.
        (Box inner, bool isBackground) = (box.Within(within), isWhole && PanRefinement.Spans(lead, within));
        Plane likely = odds.Crop(inner.Moved(-box.X, -box.Y))
                .Map(v => OneWhere(Above(v, isBackground ? -LeastOdds : LeastOdds))),
            hint = lead.HintOver(inner);
        var islands = Islands
            .Of(likely)
            .Select(each => (each.Pixels, Hinted: each.Pixels.Sum(pixel => hint[pixel.X, pixel.Y])))
            .ToList();
        double most = islands.Count == 0 ? 0 : islands.Max(each => each.Hinted);
        List<(int X, int Y)> pixels =
        [
            .. islands.Where(each => each.Hinted > LeastIsland * most).SelectMany(each => each.Pixels),
        ];
        if (pixels.Count < SmallestArea)
        {
            return null;
        }

        (Box held, Plane outline, _) = Lead.Of(pixels, lead.Smear);
        return new Lead(
            held.Moved(inner.X, inner.Y),
            isBackground ? outline : Islands.Filled(outline, LeastHole),
            lead.Smear
        );
    }
}
