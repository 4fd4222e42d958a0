using CsCheck;

namespace Unsmear.Tests;

internal static class Property
{
    /// <summary>Checks a property on the same generated cases in every run.</summary>
    public static void Holds<T>(this Gen<T> cases, Action<T> check, int count = 60)
    {
        var random = new PCG(1, 20260101);
        for (int i = 0; i < count; i++)
        {
            check(cases.Generate(random, null, out _));
        }
    }

    public static Plane Noise(int width, int height, int seed)
    {
        var random = new Random(seed);
        return Pixels.Of(width, height, 1, (_, _, _) => random.NextDouble() - 0.5).Planes[0];
    }

    public static double Dot(Plane a, Plane b) =>
        new Picture(a).Values().Zip(new Picture(b).Values(), (p, q) => (double)p * q).Sum();

    public static void AssertClose(Picture expected, Picture actual, double tolerance)
    {
        Assert.Equal(
            (expected.Width, expected.Height, expected.Channels),
            (actual.Width, actual.Height, actual.Channels)
        );
        Assert.InRange(
            expected
                .Values()
                .Zip(actual.Values(), (a, b) => float.IsFinite(b) ? Math.Abs(a - b) : float.MaxValue)
                .Max(),
            0,
            tolerance
        );
    }

    public static void AssertAbove(double floor, double value) =>
        Assert.True(value > floor, $"{value:0.###} is not above {floor:0.###}");
}
