using System.Numerics;

namespace Unsmear.Numerics;

/// <summary>
/// Shifts and turns planes by Catmull-Rom interpolation. The border's pixels repeat outside the plane.
/// </summary>
internal static class Resampling
{
    /// <summary>The plane whose pixel p holds the source's value at p + (dx, dy).</summary>
    public static Plane Shifted(this Plane source, double dx, double dy)
    {
        Plane target = source.Blank();
        using Recycling scope = Recycling.Open();
        Plane wide = source.Window(
            (int)Math.Floor(dx) - 1,
            (int)Math.Floor(dy) - 1,
            source.Width + 3,
            source.Height + 3
        );
        (float[] across, float[] down) = (Weights(dx - Math.Floor(dx)), Weights(dy - Math.Floor(dy)));
        Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y);
            for (int tap = 0; tap < 16; tap++)
            {
                Span<Lanes> from = wide.Vectors(y + (tap / 4), tap % 4);
                float weight = across[tap % 4] * down[tap / 4];
                for (int i = 0; weight != 0 && i < to.Length; i++)
                {
                    to[i] = Lane.MulAdd(from[i], Lane.Of(weight), to[i]);
                }
            }
        });
        return target;
    }

    /// <summary>The plane, about its centre, in axes whose x runs along the unit vector (cos, sin).</summary>
    public static Plane Turned(this Plane source, double cos, double sin, int width, int height)
    {
        var target = new Plane(width, height);
        Work.Rows(target, y =>
        {
            Span<float> row = target.Row(y);
            for (int x = 0; x < width; x++)
            {
                (double u, double v) = (x - ((width - 1) / 2.0), y - ((height - 1) / 2.0));
                row[x] = source.Sample(
                    ((source.Width - 1) / 2.0) + (u * cos) - (v * sin),
                    ((source.Height - 1) / 2.0) + (u * sin) + (v * cos)
                );
            }
        });
        return target;
    }

    /// <summary>The plane whose pixel p holds the source's value at p transformed.</summary>
    public static Plane Warped(this Plane source, Matrix3x2 transform, int width, int height)
    {
        var target = Plane.Unset(width, height);
        Work.Rows(16 * width, height, y =>
        {
            Span<float> row = target.Row(y);
            for (int x = 0; x < width; x++)
            {
                Vector2 place = Vector2.Transform(new Vector2(x, y), transform);
                row[x] = source.Sample(place.X, place.Y);
            }
        });
        return target;
    }

    [System.Runtime.CompilerServices.MethodImpl(Lane.Inline)]
    private static Vector4 FourWeights(float t) =>
        Vector4.UnitY
        + (
            t
            * (
                new Vector4(-0.5f, 0, 0.5f, 0)
                + (t * (new Vector4(1, -2.5f, 2, -0.5f) + (t * new Vector4(-0.5f, 1.5f, -1.5f, 0.5f))))
            )
        );

    private static float[] Weights(double t) =>
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i => Spline(i == 0 ? 1 : 0, i == 1 ? 1 : 0, i == 2 ? 1 : 0, i == 3 ? 1 : 0, (float)t)),
        ];

    public static float Sample(this Plane plane, double x, double y)
    {
        (int left, int top) = ((int)Math.Floor(x) - 1, (int)Math.Floor(y) - 1);
        if (left < 0 || top < 0 || left > plane.Width - 4 || top > plane.Height - 4)
        {
            return SampleAtBorder(plane, x, y);
        }

        Span<float> rows = plane.Floats[((top * plane.Stride) + left)..];
        (Vector4 down, int next) = (FourWeights((float)(y - top - 1)), plane.Stride);
        Vector4 columns =
            (Vector4.Create(rows) * down.X)
            + (Vector4.Create(rows[next..]) * down.Y)
            + (Vector4.Create(rows[(2 * next)..]) * down.Z)
            + (Vector4.Create(rows[(3 * next)..]) * down.W);
        return Vector4.Dot(columns, FourWeights((float)(x - left - 1)));
    }

    private static float SampleAtBorder(Plane plane, double x, double y)
    {
        (int left, int top, int last) = ((int)Math.Floor(x), (int)Math.Floor(y), plane.Width - 1);
        return Spline(Across(top - 1), Across(top), Across(top + 1), Across(top + 2), (float)(y - top));

        float Across(int at)
        {
            Span<float> row = plane.Row(Math.Clamp(at, 0, plane.Height - 1));
            return Spline(
                row[Math.Clamp(left - 1, 0, last)],
                row[Math.Clamp(left, 0, last)],
                row[Math.Clamp(left + 1, 0, last)],
                row[Math.Clamp(left + 2, 0, last)],
                (float)(x - left)
            );
        }
    }

    private static float Spline(float a, float b, float c, float d, float t) =>
        b + (0.5f * t * (c - a + (t * ((2 * a) - (5 * b) + (4 * c) - d + (t * ((3 * (b - c)) + d - a))))));
}
