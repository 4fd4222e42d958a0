using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Training.Layers;

/// <summary>
/// Paints a thing on a clear sheet, in its own axes: from −1 to 1 across and down. The sheet holds three colours,
/// already multiplied by the fourth plane, its cover.
/// </summary>
/// <param name="width">The sheet's width.</param>
/// <param name="height">The sheet's height.</param>
/// <param name="half">The thing's half width and half height, in pixels.</param>
/// <param name="turn">Its turn about the sheet's middle, in radians.</param>
internal sealed class Sketch(int width, int height, (double X, double Y) half, double turn)
{
    private readonly float cos = (float)Math.Cos(turn),
        sin = (float)Math.Sin(turn);

    public Plane[] Planes { get; } = [.. Enumerable.Range(0, 4).Select(_ => new Plane(width, height))];

    public List<Wheel> Wheels { get; } = [];

    /// <summary>A direction in the thing's axes, on the sheet.</summary>
    public Smear Turned(Smear way) => new((way.X * cos) - (way.Y * sin), (way.X * sin) + (way.Y * cos));

    /// <summary>
    /// A box about (x, y), with corners rounded by this share of its shorter side, and widening downwards by the taper.
    /// </summary>
    public void Slab(double x, double y, double across, double down, double round, double[] colour, double taper = 0)
    {
        (float halfX, float halfY) = ((float)(across * half.X), (float)(down * half.Y));
        float radius = (float)round * Math.Min(halfX, halfY),
            widening = (float)(taper * halfX / halfY);
        Paint(x, y, double.Hypot(halfX * (1 + Math.Abs(taper)), halfY), colour, (u, v) =>
        {
            (Lanes a, Lanes b) = (Abs(u) - (v * widening) - Of(halfX - radius), Abs(v) - Of(halfY - radius));
            return Sqrt(Square(Max(a, 0)) + Square(Max(b, 0))) + Min(Max(a, b), 0) - Of(radius);
        });
    }

    /// <summary>An ellipse about (x, y), with its radii in pixels.</summary>
    public void Oval(double x, double y, double across, double down, double[] colour) =>
        Paint(x, y, Math.Max(across, down), colour, (u, v) =>
            (Sqrt(Square(u / (float)across) + Square(v / (float)down)) - Lanes.One) * (float)Math.Min(across, down)
        );

    /// <summary>A tyre about (x, y), with its radius in pixels.</summary>
    public void Wheel(double x, double y, double radius)
    {
        Oval(x, y, radius, radius, [0.05]);
        Wheels.Add(new Wheel(new Smear(width / 2.0, height / 2.0) + Turned(new Smear(x * half.X, y * half.Y)), radius));
    }

    /// <summary>A line with round ends, and a radius in pixels.</summary>
    public void Stroke(double x, double y, double toX, double toY, double radius, double[] colour)
    {
        (float dx, float dy) = ((float)((toX - x) * half.X / 2), (float)((toY - y) * half.Y / 2));
        Paint((x + toX) / 2, (y + toY) / 2, float.Hypot(dx, dy) + radius, colour, (u, v) =>
        {
            Lanes along = Clamp(((u * dx) + (v * dy)) / ((dx * dx) + (dy * dy) + 1e-6f), -1, 1);
            return Sqrt(Square(u - (along * dx)) + Square(v - (along * dy))) - Of((float)radius);
        });
    }

    // The distance from the shape's edge is negative inside, and takes pixels from the shape's middle.
    private void Paint(double x, double y, double reach, double[] colour, Func<Lanes, Lanes, Lanes> distance)
    {
        float middleX = (float)((width / 2.0) + (x * half.X * cos) - (y * half.Y * sin));
        float middleY = (float)((height / 2.0) + (x * half.X * sin) + (y * half.Y * cos));
        (int first, int last) = (
            Math.Max(0, (int)(middleX - reach - 1) / Count),
            Math.Min(Planes[0].Groups - 1, (int)(middleX + reach + 1) / Count)
        );
        for (int row = Math.Max(0, (int)(middleY - reach - 1)); row < Math.Min(height, middleY + reach + 2); row++)
        {
            for (int group = first; group <= last; group++)
            {
                (Lanes dx, Lanes dy) = (Ramp((group * Count) - middleX), Of(row - middleY));
                Lanes cover = Clamp(Of(0.5f) - distance((dx * cos) + (dy * sin), (dy * cos) - (dx * sin)), 0, 1);
                for (int channel = 0; channel < 4 && cover != Lanes.Zero; channel++)
                {
                    ref Lanes value = ref Planes[channel].Vectors(row)[group];
                    value = MulAdd(Of(channel < 3 ? (float)colour[channel % colour.Length] : 1) - value, cover, value);
                }
            }
        }
    }
}
