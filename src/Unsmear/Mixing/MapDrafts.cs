using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using Unsmear.Estimation.Maps;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Mixing;

/// <summary>A picture's smear map, and the drafts that the expected filter makes from it.</summary>
internal sealed class MapDrafts
{
    private const float TintGain = 4;

    private static readonly ExpectedFilter Wary = new(0.004f, IsSure: false),
        Firm = new(0.03f, IsSure: true),
        Bold = new(0.003f, IsSure: true),
        Coarse = new(0.008f, IsSure: true);

    private readonly MaskedImage image;

    private readonly List<Reduced> changes = [],
        facts = [],
        tints = [];
    private readonly float noise;

    /// <param name="image">The picture.</param>
    /// <param name="blur">The blur of the solver's draft.</param>
    /// <param name="confidence">The chance that this is right.</param>
    /// <param name="boxes">Where the user saw something move.</param>
    /// <param name="cancellation">Stops the work.</param>
    public MapDrafts(
        MaskedImage image,
        Blur blur,
        double confidence,
        IReadOnlyList<Box> boxes,
        CancellationToken cancellation
    )
    {
        (this.image, noise) = (image, 0.5f * MathF.Log(Math.Max(Grain.Noise(image.Grey), 5e-4f) / 0.004f));
        Map = new SmearMap(
            new SmearGate(image),
            isDense: true,
            boxes.Concat((blur as ObjectsBlur)?.Objects.Select(thing => thing.Box) ?? []),
            cancellation
        );
        (LagMap fine, Plane grey, int factor) = Map.Levels[0];
        Plane[] colour = image.IsColour ? [Tint(0), Tint(2)] : [];
        Plane[] made = ExpectedFilter.Changes(
            fine,
            [(grey, Wary), (grey, Firm), (grey, Bold), .. colour.Select(tint => (tint, Firm))]
        );
        changes.AddRange(made[..3].Select(change => new Reduced(change, factor)));
        tints.AddRange(made[3..].Select(change => new Reduced(change, factor)));
        facts.AddRange(
            Summary(fine, 1)
                .Append(fine.Spread(node => node.Chances.Beyond))
                .Select(plane => new Reduced(plane, factor * LagMap.Cell))
        );

        (Plane coarse, Plane[] summary) = Coarser(1);
        changes.Add(new Reduced(coarse, 2 * factor));
        facts.AddRange(summary.Select(plane => new Reduced(plane, 2 * factor * LagMap.Cell)));
        facts.Add(new Reduced(Map.Gate.Moved, factor * SmearGate.Cell));
        facts.AddRange(OfSolver(blur, confidence).Select(plane => new Reduced(plane, factor * LagMap.Cell)));

        Plane Tint(int channel) => image.Colours[channel].Pooled(factor).Map(grey, (v, luma) => v - luma);
    }

    public SmearMap Map { get; }

    /// <summary>What the mixer is shown of a box, whose corner and sides are even. It may reach outside.</summary>
    /// <param name="box">The box.</param>
    /// <param name="solverChange">What the solver's draft changes in the luma there.</param>
    public Drafts Over(Box box, Plane solverChange)
    {
        Plane grey = image.Grey.Window(box.X, box.Y, box.Width, box.Height),
            cells = grey.Pooled(2);
        return new Drafts(
            grey,
            [.. changes.Select(change => change.Over(box, 1)), solverChange],
            [Tint(0), Tint(2), cells.Blank().Fill(noise), .. facts.Select(fact => fact.Over(box, 2))]
        );

        Plane Tint(int channel) =>
            image.IsColour
                ? image
                    .Colours[channel]
                    .Window(box.X, box.Y, box.Width, box.Height)
                    .Pooled(2)
                    .Map(cells, (v, luma) => Clamp((v - luma) * TintGain, -2, 2))
                : cells.Blank();
    }

    /// <summary>Whether the solver's blur lies in a box, or the finest map gives any smear there a chance.</summary>
    public bool MayChange(Box box)
    {
        const double LeastChance = 0.2;
        (LagMap fine, _, int factor) = Map.Levels[0];
        return facts[^1].Over(box, 2).Range().Greatest > 0
            || fine.All.Any(node =>
                1 - node.Chances.None > LeastChance && Shrunk(box, factor).Within(node.Box).Area > 0
            );
    }

    /// <summary>What the firm filter changes in each colour of a box, beyond the luma.</summary>
    public Plane[] TintChanges(Box box)
    {
        if (tints is not [Reduced forRed, Reduced forBlue])
        {
            return [new Plane(box.Width, box.Height)];
        }

        (Plane red, Plane blue) = (forRed.Over(box, 1), forBlue.Over(box, 1));
        return [red, red.Map(blue, (r, b) => MaskedImage.GreenOf(Lanes.Zero, r, b)), blue];
    }

    private static Box Shrunk(Box box, int factor) =>
        new(box.X / factor, box.Y / factor, box.Width / factor, box.Height / factor);

    private static double LengthFact(double length) => Math.Log(1 + (length / 4)) / 2;

    private static Plane[] Summary(LagMap map, int factor)
    {
        var modes = map.All.ToDictionary(node => node, node => node.Chances.Mode);
        return
        [
            map.Spread(node => node.Chances.Moving),
            map.Spread(node => modes[node].Chance),
            map.Spread(node => node.Chances.Moving * LengthFact(factor * modes[node].Smear.Length)),
        ];
    }

    private static Smear SmearAt(Blur blur, Smear place, Box picture) =>
        blur switch
        {
            VaryingBlur varying => varying.SmearAt(place, picture),
            ObjectsBlur things => things
                .Objects.LastOrDefault(thing =>
                    !thing.Smear!.ChangesNothing && thing.Box.Grown(LagMap.Step, LagMap.Step).Holds(place)
                )
                ?.Smear!.Smear
                ?? default,
            _ => blur.Typical,
        };

    // The change and the summary at a reduced scale, which give way to the next one's where the smear is too long.
    private (Plane Change, Plane[] Summary) Coarser(int level)
    {
        if (level == Map.Levels.Count)
        {
            return (new Plane(1, 1), [new Plane(1, 1), new Plane(1, 1), new Plane(1, 1)]);
        }

        (LagMap map, Plane grey, _) = Map.Levels[level];
        (Plane change, Plane[] summary) = (ExpectedFilter.Changes(map, (grey, Coarse))[0], Summary(map, 1 << level));
        if (level + 1 == Map.Levels.Count)
        {
            return (change, summary);
        }

        (Plane further, Plane[] rest) = Coarser(level + 1);
        Plane beyond = map.Spread(node => node.Chances.Beyond);
        return (
            Blended(change, further, new Reduced(beyond, LagMap.Cell).Over(grey.Bounds, 1)),
            [.. summary.Zip(rest, (own, next) => Blended(own, next, beyond))]
        );

        static Plane Blended(Plane own, Plane half, Plane share) =>
            own.Map(new Reduced(half, 2).Over(own.Bounds, 1), share, (a, b, by) => MulAdd(b - a, by, a));
    }

    private Plane[] OfSolver(Blur blur, double confidence)
    {
        (LagMap fine, _, int factor) = Map.Levels[0];
        var smears = fine.All.ToDictionary(
            node => node,
            node => SmearAt(blur, new Smear(node.X, node.Y) * factor, image.Bounds)
        );
        Plane covered = fine.Spread(node => smears[node].Length > 0 ? 1 : 0);
        return
        [
            Map
                .Levels.Select(level =>
                    new Reduced(
                        level.Map.Spread(node =>
                            SmearAt(blur, new Smear(node.X, node.Y) * level.Factor, image.Bounds) * (1.0 / level.Factor)
                                is { Length: > Lags.Shortest } smear
                                ? node.Chances.Around(smear).Chance
                                : 0
                        ),
                        level.Factor / factor
                    ).Over(covered.Bounds, 1)
                )
                .Aggregate((a, b) => a.Map(b, Max)),
            fine.Spread(node => LengthFact(smears[node].Length / factor)),
            covered.Map(share => share * (blur is PathBlur ? 1 : 0)),
            covered.Map(share => share * (float)confidence),
        ];
    }
}
