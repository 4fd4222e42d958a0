using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// The answers that <see cref="SmearReader"/> chooses from: nine lengths at each of sixteen angles, and last "still".
/// </summary>
internal static class SmearClasses
{
    public const int Angles = 16,
        Lengths = 9,
        Still = Angles * Lengths,
        Count = Still + 1;

    /// <summary>The first and the last length, in pixels.</summary>
    public const double Shortest = 3,
        Longest = 44;

    /// <summary>Smears that are fewer steps apart than this are taken to be alike.</summary>
    public const float Alike = 2.5f;

    // A smear up to this long counts as wholly still.
    private const double Unseen = 1.5;

    private static readonly double Step = Math.Log(Longest / Shortest) / (Lengths - 1);

    /// <summary>The smear at a place in the table, which may lie between its classes.</summary>
    public static Smear At(double length, double angle) =>
        Smear.Of(Shortest * Math.Exp(length * Step), angle * 180 / Angles);

    public static int Index(int length, int angle) => (length * Angles) + PlaneLayout.Wrap(angle, Angles);

    /// <summary>The smear about which most of these chances lie, and their sum there.</summary>
    public static (Smear Smear, double Chance) Peak(ReadOnlySpan<float> chances)
    {
        (int best, float most) = (0, -1);
        for (int index = 0; index < Still; index++)
        {
            (int length, int angle) = (index / Angles, index % Angles);
            float near = chances[index] + chances[(length * Angles) + ((angle + 1) % Angles)];
            near +=
                length + 1 < Lengths
                    ? chances[index + Angles] + chances[((length + 1) * Angles) + ((angle + 1) % Angles)]
                    : 0;
            (best, most) = near > most ? (index, near) : (best, most);
        }

        (double sum, double lengths, double angles) = (1e-20, 0, 0);
        for (int length = Math.Max(0, (best / Angles) - 1); length < Math.Min(Lengths, (best / Angles) + 3); length++)
        {
            for (int angle = (best % Angles) - 1; angle < (best % Angles) + 3; angle++)
            {
                float chance = chances[Index(length, angle)];
                (sum, lengths, angles) = (sum + chance, lengths + (chance * length), angles + (chance * angle));
            }
        }

        return (At(lengths / sum, angles / sum), sum);
    }

    /// <summary>For each class, up to 1 for one near this smear, and 0 for one that is so many steps away.</summary>
    public static void Likeness(Smear smear, float reach, Span<Lanes> classes)
    {
        const float Steepness = 0.8f;
        double moving = Moving(smear),
            length = Math.Clamp(Math.Log(Math.Max(smear.Length, Shortest) / Shortest) / Step, 0, Lengths - 1);
        Lanes turn = Lane.Abs(Lane.Ramp((float)(-smear.Angle * Angles / 180)));
        turn = Lane.Min(turn, Lane.Of(Angles) - turn);
        for (int row = 0; row < Lengths; row++)
        {
            Lanes distance = Lane.Sqrt((turn * turn) + Lane.Of((float)((row - length) * (row - length))));
            classes[row] = Lane.Clamp((Lane.Of(reach) - distance) * Steepness, 0, 1) * (float)moving;
        }

        classes[Lengths] = Vector512.CreateScalar((float)(1 - moving));
    }

    /// <summary>Adds a weight to the classes around a smear, more to the nearer.</summary>
    public static void Spread(Smear smear, float weight, Span<float> classes)
    {
        float moving = (float)Moving(smear);
        classes[Still] += weight * (1 - moving);
        if (moving == 0)
        {
            return;
        }

        (double length, double angle) = (
            Math.Clamp(Math.Log(smear.Length / Shortest) / Step, 0, Lengths - 1.001),
            smear.Angle * Angles / 180
        );
        for (int corner = 0; corner < 4; corner++)
        {
            (int row, int column) = ((int)length + (corner / 2), (int)angle + (corner % 2));
            classes[Index(row, column)] +=
                weight * moving * (float)((1 - Math.Abs(length - row)) * (1 - Math.Abs(angle - column)));
        }
    }

    private static double Moving(Smear smear) => Math.Clamp((smear.Length - Unseen) / (Shortest - Unseen), 0, 1);
}
