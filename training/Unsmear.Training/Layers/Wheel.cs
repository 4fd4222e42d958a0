using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;
using Matrix3x2 = System.Numerics.Matrix3x2;
using Vector2 = System.Numerics.Vector2;

namespace Unsmear.Training.Layers;

/// <summary>A wheel that rolls: its top moves twice as far as its axle, and its foot stands still.</summary>
/// <param name="Axle">Its middle, in pixels.</param>
/// <param name="Radius">Its radius.</param>
internal sealed record Wheel(Smear Axle, double Radius)
{
    /// <summary>Lays it, with spokes, over a stack.</summary>
    public void AddTo(LayerStack stack, Smear smear, Random random)
    {
        int reach = (int)(Radius + (smear.Length / 2) + 3);
        Box box = new Box((int)Axle.X, (int)Axle.Y, 0, 0).Grown(reach, reach).Within(stack.Truth[0].Bounds);
        if (box.Area == 0)
        {
            return;
        }

        Plane[] layer = Drawn(box, random);
        (var axle, double spin) = (new Vector2((float)Axle.X - box.X, (float)Axle.Y - box.Y), smear.X / Radius);
        int steps = (int)(2 * smear.Length) + 4;
        Plane[] exposed = Array.ConvertAll(layer, plane => plane.Blank());
        for (int step = 0; step < steps; step++)
        {
            double time = ((step + 0.5) / steps) - 0.5;
            Matrix3x2 back =
                Matrix3x2.CreateTranslation((float)(-smear.X * time), (float)(-smear.Y * time))
                * Matrix3x2.CreateRotation((float)(-spin * time), axle);
            foreach ((Plane sum, Plane plane) in exposed.Zip(layer))
            {
                sum.Set(sum, plane.Warped(back, box.Width, box.Height), (sofar, v) => sofar + (v / steps));
            }
        }

        var flow = new Flow((x, y) => smear + (new Smear(Axle.Y - y, x - Axle.X) * spin));
        stack.Add([layer[0], layer[0], .. layer], [exposed[0], exposed[0], .. exposed], box, flow);
    }

    // The light times the cover, and the cover.
    private Plane[] Drawn(Box box, Random random)
    {
        (int spokes, float metal, float radius) = (random.Next(3, 7), (float)random.Scale(0.05, 0.8), (float)Radius);
        Plane across = new Plane(box.Width, box.Height).Draw((x, _) => x + Of(box.X - (float)Axle.X)),
            down = across.Blank().Draw((_, y) => y + Of(box.Y - (float)Axle.Y)),
            distance = across.Map(down, (x, y) => Sqrt((x * x) + (y * y))),
            light = across.Blank();
        for (int spoke = 0; spoke < spokes; spoke++)
        {
            (float sin, float cos) = float.SinCosPi((float)spoke / spokes);
            light.Set(light, across, down, (sofar, x, y) =>
                Max(sofar, Clamp(Of((0.06f * radius) + 0.5f) - Abs((x * sin) - (y * cos)), 0, 1))
            );
        }

        Plane cover = distance.Map(far => Clamp(Of(radius + 0.5f) - far, 0, 1));
        return
        [
            light.Map(distance, cover, (spoke, far, share) =>
                MulAdd(spoke * Clamp(Of(0.7f * radius) - far, 0, 1), Of(metal), Of(0.01f)) * share
            ),
            cover,
        ];
    }
}
