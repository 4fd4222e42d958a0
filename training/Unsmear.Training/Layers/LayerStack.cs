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
    public void Add(Plane[] layer, Box box, Flow flow)
    {
        Lay(flow.Exposed(layer, box), Exposed);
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

    private void Mark(Plane cover, Box box, Flow flow)
    {
        for (int y = box.Y; y < box.Bottom; y++)
        {
            for (int x = box.X; x < box.Right; x++)
            {
                if (cover[x - box.X, y - box.Y] > 0.5f)
                {
                    Smear smear = flow.At(x, y);
                    (Smears.X[x, y], Smears.Y[x, y]) = ((float)smear.X, (float)smear.Y);
                }
            }
        }
    }
}
