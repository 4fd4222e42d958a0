namespace Unsmear.Training;

/// <summary>The random draws that the simulation is written in.</summary>
internal static class RandomDraws
{
    /// <summary>The draws for a numbered case. Neighbouring seeds start alike, so the number is scrambled.</summary>
    public static Random For(int number) =>
        new(BitConverter.ToInt32(System.Security.Cryptography.SHA256.HashData(BitConverter.GetBytes(number))));

    public static bool Chance(this Random random, double share) => random.NextDouble() < share;

    public static double Between(this Random random, double low, double high) =>
        double.Lerp(low, high, random.NextDouble());

    /// <summary>A value whose logarithm is even between the two, as suits sizes.</summary>
    public static double Scale(this Random random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    public static double Normal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());

    /// <summary>One of the choices, each as often as its weight says.</summary>
    public static T Pick<T>(this Random random, params (double Weight, T Value)[] choices)
    {
        double left = random.NextDouble() * choices.Sum(choice => choice.Weight);
        return choices.SkipWhile(choice => (left -= choice.Weight) > 0).DefaultIfEmpty(choices[^1]).First().Value;
    }

    /// <summary>White noise with a deviation of 1.</summary>
    public static Plane Noise(this Random random, int width, int height)
    {
        return Uniform()
            .Map(Uniform(), (u, v) =>
                Lane.Sqrt(Lane.Abs(LaneMath.Log(Lane.Max(u, 1e-9f)) * 2)) * LaneMath.CosPi(v * 2)
            );

        Plane Uniform()
        {
            var plane = new Plane(width, height);
            for (int y = 0; y < height; y++)
            {
                foreach (ref float value in plane.Row(y))
                {
                    value = random.NextSingle();
                }
            }

            return plane;
        }
    }

    /// <summary>Noise with a deviation of about 1 that changes over this many pixels, across and down.</summary>
    public static Plane Clouds(this Random random, int width, int height, double across, double down) =>
        random
            .Noise((int)(width / across) + 6, (int)(height / down) + 6)
            .Gaussian(0.8)
            .Scaled((across, down), width, height)
            .Map(v => v * 3);
}
