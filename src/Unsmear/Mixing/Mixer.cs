using Unsmear.Estimation.LagSpace;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Mixing;

/// <summary>
/// Mixes the picture, the solver's draft and the expected filter's drafts, pixel by pixel. It is what keeps a doubtful
/// blur from doing harm. Where nothing moved, the picture keeps its very pixels.
/// </summary>
internal sealed class Mixer
{
    /// <summary>The side of a cell of <see cref="Sureness"/>.</summary>
    public const int Cell = LagMap.Cell;

    private const int TileSide = 320;

    // These were chosen on simulated photographs. A pixel is left alone up to the first chance of being blurred, and
    // gets the network's whole answer from the second.
    private const float LeastMoved = 0.5f,
        PlainlyMoved = 0.7f;

    // A patch of changes stays if this many of its cells are so surely blurred, and likelier than not to gain.
    private const int FewestCells = 8;
    private const float SurelyMoved = 0.8f;

    private readonly MaskedImage image;
    private readonly Box area;
    private readonly Plane[] draft,
        changes;
    private readonly Plane moved;

    // Over the area, how far the mix takes the draft's place; null if it does everywhere.
    private readonly Plane? share;

    /// <param name="image">The picture.</param>
    /// <param name="area">The part to mix, which the cells are counted from.</param>
    /// <param name="draft">The solver's result, on the scale of the picture as it came.</param>
    /// <param name="maps">The other drafts, of that part.</param>
    /// <param name="within">The boxes of the picture outside which the draft stays; none if it stays nowhere.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Mixer(
        MaskedImage image,
        Box area,
        Plane[] draft,
        MapDrafts maps,
        IReadOnlyList<Box> within,
        CancellationToken cancellation
    )
    {
        var cells = new Box(0, 0, (area.Width + Cell - 1) / Cell, (area.Height + Cell - 1) / Cell);
        (this.image, this.area, this.draft) = (image, area, draft);
        changes = Array.ConvertAll(draft, _ => new Plane(area.Width, area.Height));
        (moved, Sureness) = (new Plane(cells.Width, cells.Height), new Plane(cells.Width, cells.Height));
        share = within.Count == 0 ? null : Faded(within);
        var canvas = new Box(0, 0, cells.Width * Cell, cells.Height * Cell);
        Box[] tiles =
        [
            .. from y in Enumerable.Range(0, (canvas.Height + TileSide - 1) / TileSide)
            from x in Enumerable.Range(0, (canvas.Width + TileSide - 1) / TileSide)
            select new Box(x * TileSide, y * TileSide, TileSide, TileSide).Within(canvas),
        ];
        Work.Each(tiles.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            MixTile(tiles[i], tiles[i].Grown(MixerNetwork.Reach, MixerNetwork.Reach).Within(canvas), maps);
        });
    }

    /// <summary>For each cell, the chance that the mix gains 1 dB around it.</summary>
    public Plane Sureness { get; }

    /// <summary>The cells of each patch of changes that is worth making.</summary>
    public List<List<(int X, int Y)>> Patches =>
        field ??= [
            .. Islands
                .Of(moved)
                .Where(cells =>
                    cells.Count(cell => moved[cell.X, cell.Y] > SurelyMoved && Sureness[cell.X, cell.Y] > 0.5f)
                    >= FewestCells
                )
                .Select(cells => cells.Where(IsWithin).ToList())
                .Where(cells => cells.Count > 0),
        ];

    /// <summary>
    /// The chance that the mix gains 1 dB, from the sureness where the changes are. The power was fitted to simulated
    /// photographs.
    /// </summary>
    public double Confidence()
    {
        using Recycling scope = Recycling.Open();
        Plane energy = MaskedImage.Luma(changes).Map(Square);
        energy = (share?.Map(energy, (a, b) => a * b) ?? energy)
            .Window(0, 0, moved.Width * Cell, moved.Height * Cell)
            .Pooled(Cell);
        return Math.Pow(energy.MeanProduct(Sureness) / (energy.Mean() + 1e-15), 3);
    }

    /// <summary>Whether the solver's draft, taken whole, is nearer to the mix than the picture is.</summary>
    public bool PrefersDraft()
    {
        using Recycling scope = Recycling.Open();
        Plane mixed = MaskedImage.Luma(changes),
            solved = MaskedImage.Luma(SolverChanges(image, draft, area));
        return 2 * mixed.MeanProduct(solved) > solved.MeanProduct(solved);
    }

    /// <summary>What a draft changes in each colour of a box, with white as 1.</summary>
    public static Plane[] SolverChanges(MaskedImage image, Plane[] draft, Box box)
    {
        (float least, float greatest) = image.CanClip ? (0, 1) : (float.MinValue, float.MaxValue);
        return
        [
            .. draft.Zip(image.Colours, (after, before) =>
                after
                    .Window(box.X, box.Y, box.Width, box.Height)
                    .Map(before.Window(box.X, box.Y, box.Width, box.Height), (now, was) =>
                        Clamp(now / image.White, least, greatest) - was
                    )
            ),
        ];
    }

    /// <summary>Writes the mix over the draft. That is for use once.</summary>
    public void Apply()
    {
        using Recycling scope = Recycling.Open();
        Plane kept = moved.Blank();
        Patches.ForEach(cells => cells.ForEach(cell => kept[cell.X, cell.Y] = 1));

        // A change of under half a level would be rounded away in the file, so it is not made in memory either.
        float least = image.Rounding * MathF.Sqrt(3);
        Work.Rows(changes[0], y =>
        {
            foreach ((int channel, Plane result) in draft.Index())
            {
                Span<float> to = result.Row(area.Y + y)[area.X..],
                    by = changes[channel].Row(y),
                    was = image.Unmended[channel].Row(area.Y + y)[area.X..],
                    mended = image.Colours[channel].Row(area.Y + y)[area.X..],
                    isKept = kept.Row(y / Cell),
                    shares = share is null ? [] : share.Row(y);
                for (int x = 0; x < by.Length; x++)
                {
                    // However small the change, an impulse in a restored part stays mended.
                    float change = Math.Abs(by[x]) < least ? 0 : by[x],
                        mixed = (isKept[x / Cell] * by[x] == 0 ? was[x] : mended[x] + change) * image.White;
                    to[x] = shares.IsEmpty || shares[x] == 1 ? mixed : to[x] + ((mixed - to[x]) * shares[x]);
                }
            }
        });
    }

    private Plane Faded(IReadOnlyList<Box> boxes)
    {
        var all = new Plane(area.Width, area.Height);
        foreach (Box box in boxes.Select(each => each.Within(area)).Where(each => each.Area > 0))
        {
            Box own = box.Moved(-area.X, -area.Y);
            all.Paste(all.Crop(own).Map(ObjectSolver.Fade(box, image.Bounds), Max), own.X, own.Y);
        }

        return all;
    }

    private bool IsWithin((int X, int Y) cell) =>
        share is null
        || share[
            Math.Min((cell.X * Cell) + (Cell / 2), area.Width - 1),
            Math.Min((cell.Y * Cell) + (Cell / 2), area.Height - 1)
        ] > 0;

    private void MixTile(Box own, Box seen, MapDrafts maps)
    {
        using Recycling scope = Recycling.Open();
        if (!maps.MayChange(own) || share?.Crop(own.Within(share.Bounds)).Range().Greatest == 0)
        {
            return;
        }

        Plane[] solved = SolverChanges(image, draft, seen.Moved(area.X, area.Y)),
            tints = maps.TintChanges(seen);
        MixerAnswer answer = MixerNetwork.Ask(maps.Over(seen, MaskedImage.Luma(solved)));
        Plane gate = answer.Moved.Map(chance =>
            chance * Clamp((chance - Of(LeastMoved)) / (PlainlyMoved - LeastMoved), 0, 1)
        );
        Box inner = own.Moved(-seen.X, -seen.Y),
            shown = own.Within(changes[0].Bounds).Moved(-seen.X, -seen.Y);
        for (int channel = 0; channel < changes.Length; channel++)
        {
            Plane change = answer.SolverShare.Map(solved[channel], answer.Change, MulAdd);
            change.Set(answer.FilterShare, tints[channel], change, (share, tint, v) =>
                MulAdd(Clamp(share, 0, 1), tint, v)
            );
            changes[channel].Paste(change.Set(change, gate, (v, by) => v * by).Crop(shown), own.X, own.Y);
        }

        moved.Paste(gate.Crop(inner).Pooled(Cell), own.X / Cell, own.Y / Cell);
        Sureness.Paste(answer.Sureness.Crop(inner).Pooled(Cell), own.X / Cell, own.Y / Cell);
    }
}
