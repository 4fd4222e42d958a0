using System.Numerics;

namespace Unsmear.Workbench;

/// <summary>One stroke of the brush that paints a mask, in the picture's pixels.</summary>
internal sealed record Stroke(float Radius, bool Erases, Vector2[] Points)
{
    private const float Farthest = 1e6f;

    /// <summary>From the radius, which is negative for the eraser, and then each point's x and y.</summary>
    public static Stroke Of(float[] numbers) =>
        numbers.Length >= 3 && numbers.Length % 2 == 1 && numbers.All(number => Math.Abs(number) < Farthest)
            ? new Stroke(
                Math.Abs(numbers[0]),
                numbers[0] < 0,
                [.. numbers[1..].Chunk(2).Select(pair => new Vector2(pair[0], pair[1]))]
            )
            : throw new UnsmearException("A stroke needs its radius, and the x and y of each point.");

    /// <summary>White where the last stroke painted; null if nothing is left painted.</summary>
    public static Picture? Mask(IReadOnlyList<Stroke> strokes, Box picture, CancellationToken cancellation)
    {
        Picture? mask = strokes.Count == 0 ? null : new Picture(picture.Width, picture.Height);
        foreach (Stroke stroke in strokes)
        {
            foreach ((Vector2 from, Vector2 to) in stroke.Points.Prepend(stroke.Points[0]).Zip(stroke.Points))
            {
                cancellation.ThrowIfCancellationRequested();
                stroke.Paint(from, to, mask!);
            }
        }

        return mask?.Planes[0].Range().Greatest > 0 ? mask : null;
    }

    private void Paint(Vector2 from, Vector2 to, Picture mask)
    {
        (Vector2 least, Vector2 way, int reach) = (Vector2.Min(from, to), to - from, (int)Radius + 2);
        Box box = new Box((int)least.X, (int)least.Y, (int)Math.Abs(way.X), (int)Math.Abs(way.Y))
            .Grown(reach, reach)
            .Within(mask.Bounds);
        for (int y = box.Y; y < box.Bottom; y++)
        {
            Span<float> row = mask.Row(y);
            for (int x = box.X; x < box.Right; x++)
            {
                Vector2 offset = new Vector2(x + 0.5f, y + 0.5f) - from;
                float along = Math.Clamp(Vector2.Dot(offset, way) / Math.Max(way.LengthSquared(), 1e-6f), 0, 1);
                if ((offset - (way * along)).LengthSquared() <= Radius * Radius)
                {
                    row[x] = Erases ? 0 : 1;
                }
            }
        }
    }
}
