namespace Unsmear.Preparation;

/// <summary>
/// The lines of a picture that run along one side of a box, numbered inwards from that side; those outside it are
/// negative.
/// </summary>
/// <param name="Sheet">The picture.</param>
/// <param name="Box">The box.</param>
/// <param name="Index">0 to 3 for left, top, right and bottom.</param>
internal readonly record struct Side(Sheet Sheet, Box Box, int Index)
{
    private const int Samples = 64;

    /// <summary>Whether the lines are rows.</summary>
    public bool IsLevel => Index % 2 == 1;

    /// <summary>How many lines the box has.</summary>
    public int Depth => IsLevel ? Box.Height : Box.Width;

    private int Length => IsLevel ? Box.Width : Box.Height;

    public static Side[] Of(Sheet sheet, Box box) =>
        [new(sheet, box, 0), new(sheet, box, 1), new(sheet, box, 2), new(sheet, box, 3)];

    /// <summary>The box without the lines before this one.</summary>
    public Box From(int line) =>
        Index switch
        {
            0 => Box with { X = Box.X + line, Width = Box.Width - line },
            1 => Box with { Y = Box.Y + line, Height = Box.Height - line },
            2 => Box with { Width = Box.Width - line },
            _ => Box with { Height = Box.Height - line },
        };

    /// <summary>The lines before this one.</summary>
    public Box Before(int line) => (this with { Index = (Index + 2) % 4 }).From(Depth - line);

    /// <summary>The share of a line along which the colour changes by more than this within so many pixels.</summary>
    public double Busyness(int line, float tolerance, int within = 8)
    {
        int lag = Math.Min(within, Length / 2),
            count = 0;
        for (int i = 0; i < Samples; i++)
        {
            int along = i * (Length - 1 - lag) / (Samples - 1);
            count += Difference(along, line, along + lag, line) > tolerance ? 1 : 0;
        }

        return (double)count / Samples;
    }

    /// <summary>
    /// Whether along more than this share of the way the colour jumps at about this line, and far more than just before
    /// or after it.
    /// </summary>
    public bool IsAbrupt(int line, float least, double share)
    {
        int possible = Samples;
        for (int i = 0; i < Samples && possible > share * Samples; i++)
        {
            int along = i * (Length - 1) / (Samples - 1);

            // Over an odd number of lines, a comb would jump too.
            float jump = Difference(along, line - 2, along, line + 1);
            jump = jump > least ? Math.Min(jump, Difference(along, line - 2, along, line + 2)) : 0;
            possible -= jump > least && jump > 2.5f * StepBeside(along, line) ? 0 : 1;
        }

        return possible > share * Samples;
    }

    /// <summary>The mean step from the line before to this one.</summary>
    public double Step(int line)
    {
        double sum = 0;
        for (int i = 0; i < Samples; i++)
        {
            int along = i * (Length - 1) / (Samples - 1);
            sum += Difference(along, line - 1, along, line);
        }

        return sum / Samples;
    }

    private float StepBeside(int along, int line) =>
        Math.Max(Difference(along, line + 1, along, line + 3), Difference(along, line - 4, along, line - 2));

    private float Difference(int along, int line, int otherAlong, int otherLine)
    {
        ((int x, int y), (int otherX, int otherY)) = (Pixel(along, line), Pixel(otherAlong, otherLine));
        return Sheet.Difference(x, y, otherX, otherY);
    }

    private (int X, int Y) Pixel(int along, int line) =>
        Index switch
        {
            0 => (Math.Clamp(Box.X + line, 0, Sheet.Main.Width - 1), Box.Y + along),
            1 => (Box.X + along, Math.Clamp(Box.Y + line, 0, Sheet.Main.Height - 1)),
            2 => (Math.Clamp(Box.Right - 1 - line, 0, Sheet.Main.Width - 1), Box.Y + along),
            _ => (Box.X + along, Math.Clamp(Box.Bottom - 1 - line, 0, Sheet.Main.Height - 1)),
        };
}
