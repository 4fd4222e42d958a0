using Unsmear.Blurs;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Layers;

/// <summary>
/// Layers laid one over another: as the sensor gathers them, as they stand in the middle of the exposure, and how each
/// pixel moves.
/// </summary>
internal sealed class LayerStack
{
    public LayerStack(Plane[] background, Flow flow)
    {
        Plane shape = background[0];
        Truth = Array.ConvertAll(background, colour => colour.Clone());
        Exposed = Array.ConvertAll(flow.Exposed(background, shape.Bounds), colour => colour.Clone());
        Smears = new SmearField(shape.Blank(), shape.Blank());
        Mark(shape.Blank().Fill(1), shape.Bounds, flow);
    }

    public Plane[] Exposed { get; }

    public Plane[] Truth { get; }

    public SmearField Smears { get; }

    /// <param name="layer">The colours times their cover, and last the cover.</param>
    /// <param name="box">Where it lies.</param>
    /// <param name="flow">How it moves.</param>
    public void Add(Plane[] layer, Box box, Flow flow) => Add(layer, flow.Exposed(layer, box), box, flow);

    /// <summary>The same for a layer that is exposed already.</summary>
    public void Add(Plane[] layer, Plane[] exposed, Box box, Flow flow)
    {
        Lay(exposed, Exposed);
        Lay(layer, Truth);
        Mark(layer[^1], box, flow);

        void Lay(Plane[] front, Plane[] back)
        {
            Plane[] both = Shutter.Over(front[..^1], front[^1], Array.ConvertAll(back, colour => colour.Crop(box)));
            foreach ((Plane colour, Plane part) in back.Zip(both))
            {
                colour.Paste(part, box.X, box.Y);
            }
        }
    }

    /// <summary>
    /// Adds a reflection in paint or glass. What is mirrored moves less than the thing, or not at all.
    /// </summary>
    /// <param name="cover">Where the thing mirrors.</param>
    /// <param name="mirrored">The light that it adds.</param>
    /// <param name="box">Where both lie.</param>
    /// <param name="flow">How the thing moves.</param>
    /// <param name="share">The share of that by which the reflection moves.</param>
    public void Reflect(Plane cover, Plane mirrored, Box box, Flow flow, double share)
    {
        Brighten(Truth, cover, mirrored);
        Brighten(Exposed, flow.Exposed([cover], box)[0], flow.Times(share).Exposed([mirrored], box)[0]);

        void Brighten(Plane[] colours, Plane where, Plane light) =>
            Array.ForEach(colours, colour =>
                colour.Paste(
                    colour.Crop(box).Map(where, light, (v, by, more) => Lane.MulAdd(by, more, v)),
                    box.X,
                    box.Y
                )
            );
    }

    /// <summary>Passes what was gathered through a lens.</summary>
    public LayerStack Through(IConvolution lens)
    {
        Shutter.Through(Exposed, lens).CopyTo(Exposed, 0);
        return this;
    }

    private void Mark(Plane cover, Box box, Flow flow)
    {
        for (int y = box.Y; y < box.Bottom; y++)
        {
            for (int x = box.X; x < box.Right; x++)
            {
                if (cover[x - box.X, y - box.Y] > 0.5f)
                {
                    Smear smear = flow.LineAt(x, y);
                    (Smears.X[x, y], Smears.Y[x, y]) = ((float)smear.X, (float)smear.Y);
                }
            }
        }
    }
}
