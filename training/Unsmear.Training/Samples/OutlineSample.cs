using Unsmear.Blurs;
using Unsmear.Estimation.Maps;
using Unsmear.Training.Photography;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Samples;

/// <summary>
/// Samples for <see cref="OutlineNetwork"/>: a smear that is a little off, or for a still place wholly made up, and a
/// rough hint. The target is the outline, on the frame's grid.
/// </summary>
internal static class OutlineSample
{
    private const int Width = 80,
        Height = 56;
    private const double MadeUpShare = 0.07,
        RimShare = 0.85;

    // What moves within this share of a thing's smear belongs to it.
    private const float Kinship = 0.35f;

    /// <summary>The sample; null if the place that was drawn does not serve.</summary>
    public static Sample? Of(Photograph shot, Random random)
    {
        Box whole = shot.Taken.Bounds;
        bool isMadeUp = random.Chance(MadeUpShare);
        (int X, int Y)[] places =
        [
            .. Enumerable
                .Range(0, 40)
                .Select(_ => (random.Next(16, whole.Width - 16), random.Next(16, whole.Height - 16))),
        ];
        int found = Array.FindIndex(places, place =>
            isMadeUp ? shot.Smears[place.X, place.Y].Length < 1 : shot.Smears[place.X, place.Y].Length > 2.5
        );
        if (found < 0 || (shot.Kind != Motion.Things && random.Chance(0.65)))
        {
            return null;
        }

        (int x, int y) = random.Chance(RimShare) ? places.FirstOrDefault(IsNearRim, places[found]) : places[found];
        Smear truth = isMadeUp ? Motion.AnySmear(random.Scale(3, 24), random) : shot.Smears[x, y];
        double spread = random.Pick((6, 0.04), (3, 0.1), (1, 0.22));
        Smear proposed = Smear.Of(
            Math.Max(2.5, truth.Length * Math.Exp(spread * random.Normal())),
            truth.Angle + (35 * spread * random.Normal())
        );
        var frame = new SmearFrame(
            proposed,
            new Smear(x, y) + (new Smear(random.Between(-1, 1), random.Between(-1, 1)) * 14),
            Width,
            Height
        );
        Plane kin = shot.Smears.X.Map(shot.Smears.Y, (dx, dy) =>
            OneWhere(Below(Min(Distance(dx, dy), Distance(-dx, -dy)), Kinship * (float)truth.Length))
        );
        Plane outline = frame.Sampled(kin).Map(v => Clamp(v, 0, 1));
        Plane hint = Hint(
            isMadeUp ? random.Clouds(Width, Height, 30, 30).Map(v => OneWhere(Above(v, 0))) : outline,
            random
        );
        return new Sample(OutlineNetwork.Inputs(shot.Taken.Planes, frame, hint), [outline]);

        bool IsNearRim((int X, int Y) place) =>
            !isMadeUp
            && shot.Smears[place.X, place.Y] is { Length: > 2.5 } own
            && own.DistanceTo(shot.Smears[place.X + random.Next(-16, 16), place.Y + random.Next(-16, 16)])
                > Kinship * own.Length;

        Lanes Distance(Lanes dx, Lanes dy) =>
            Sqrt(Square(dx - Lane.Of((float)truth.X)) + Square(dy - Lane.Of((float)truth.Y)));
    }

    // No hint at all, a loose one as from a box or a brush, or a vague one as from the map.
    private static Plane Hint(Plane outline, Random random)
    {
        (double softness, float wander) = (random.Scale(2, 9), (float)random.Scale(0.08, 0.4));
        (float level, float steepness) = random.Pick(
            (1, (-1f, 1f)),
            (1.5, (0.15f, 20f)),
            (7, ((float)random.Between(0.3, 0.65), (float)random.Scale(1, 4)))
        );
        return outline
            .Shifted(2.5 * random.Normal(), 2.5 * random.Normal())
            .Gaussian(softness)
            .Map(random.Clouds(Width, Height, 14, 14), (v, noise) =>
                Clamp(((MulAdd(noise * wander, Min(v * 4, 1), v) - Lane.Of(level)) * steepness) + Lane.Of(0.5f), 0, 1)
                & Above(v, level < 0 ? -1 : 0.02f)
            );
    }
}
