using System.Runtime.InteropServices;
using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.LagSpace;

/// <summary>The chance of every straight smear and of every defocus, in one window at one scale.</summary>
internal sealed class SmearChances
{
    private const int Cells = Lags.Width * Lags.Height;

    // Before any window is seen: about the share of each lag, and of no smear, in the simulated camera's scenes.
    private const float UsualLag = 4e-4f,
        UsualNone = 0.5f,
        UsualBeyond = 0.05f;

    // The grid of lags row by row, with zeros in the cells that stand for no smear; then none, and beyond.
    private readonly float[] chances;

    private SmearChances(float[] odds, double defocus)
    {
        (chances, Defocus) = (odds, defocus);
        Lanes sum = Lanes.Zero;
        foreach (Lanes values in Vectors)
        {
            sum += values;
        }

        float scale = 1 / Vector512.Sum(sum);
        foreach (ref Lanes values in Vectors)
        {
            values *= scale;
        }
    }

    /// <summary>A window in which nothing can be seen to have moved.</summary>
    public static SmearChances Still { get; } = new([.. new float[Cells], 1, .. new float[Count - 1]], 0);

    /// <summary>The chance of a smear that is too short to measure, or of none.</summary>
    public double None => chances[Cells];

    /// <summary>The chance of a smear that is too long to measure at this scale.</summary>
    public double Beyond => chances[Cells + 1];

    /// <summary>The chance of any smear that can be measured at this scale.</summary>
    public double Moving => Math.Max(0, 1 - None - Beyond);

    /// <summary>The expected diameter of the defocus, the lens's own softness included.</summary>
    public double Defocus { get; }

    /// <summary>The smears that hold more than a little of the chance.</summary>
    public IEnumerable<(Smear Smear, double Chance)> Likely =>
        Enumerable.Range(0, Cells).Where(i => chances[i] > 1e-5).Select(i => (SmearOf(i), (double)chances[i]));

    /// <summary>The mean of the smears around the likeliest, and their chance together.</summary>
    public (Smear Smear, double Chance) Mode
    {
        get
        {
            int best = 0;
            for (int i = 1; i < Cells; i++)
            {
                best = chances[i] > chances[best] ? i : best;
            }

            return Around(SmearOf(best));
        }
    }

    private Span<Lanes> Vectors => MemoryMarshal.Cast<float, Lanes>(chances.AsSpan());

    /// <param name="scores">Log odds on the grid of <see cref="Lags"/>.</param>
    /// <param name="none">Log odds for no smear.</param>
    /// <param name="beyond">Log odds for a longer one.</param>
    /// <param name="diameters">Log odds for each whole diameter of defocus.</param>
    public static SmearChances Of(Plane scores, float none, float beyond, float[] diameters)
    {
        var odds = new float[Cells + Count];
        float greatest = Math.Max(none, beyond);
        foreach ((int x, int y) in Lags.Cells)
        {
            greatest = Math.Max(greatest, scores[x, y]);
        }

        Plane raised = scores.Map(score => LaneMath.Exp(Clamp(score - Lane.Of(greatest), -40, 0)));
        foreach ((int x, int y) in Lags.Cells)
        {
            odds[(y * Lags.Width) + x] = raised[x, y];
        }

        (odds[Cells], odds[Cells + 1]) = (MathF.Exp(none - greatest), MathF.Exp(beyond - greatest));
        double[] discs = Array.ConvertAll(diameters, score => Math.Exp(score - diameters.Max()));
        return new SmearChances(odds, discs.Select((each, diameter) => each * diameter).Sum() / discs.Sum());
    }

    /// <summary>The weighted mean of several windows' chances.</summary>
    public static SmearChances Mean(IEnumerable<(SmearChances Chances, double Weight)> windows)
    {
        var odds = new float[Cells + Count];
        odds[Cells] = 1e-9f;
        foreach ((SmearChances each, double weight) in windows)
        {
            Span<Lanes> to = MemoryMarshal.Cast<float, Lanes>(odds.AsSpan()),
                from = each.Vectors;
            for (int i = 0; i < to.Length; i++)
            {
                to[i] = MulAdd(from[i], Lane.Of((float)weight), to[i]);
            }
        }

        return new SmearChances(odds, 0);
    }

    /// <summary>The mean of the smears that are like this one, and their chance together.</summary>
    public (Smear Smear, double Chance) Around(Smear smear)
    {
        const int Reach = 2;
        (Smear sum, double total) = (default, 1e-12);
        for (int i = 0; i < ((2 * Reach) + 1) * ((2 * Reach) + 1); i++)
        {
            (int down, int across) = Math.DivRem(i, (2 * Reach) + 1);
            var lag = new Smear(Math.Round(smear.X) + across - Reach, Math.Round(smear.Y) + down - Reach);
            double chance = (lag - smear).Length <= Reach + 0.1 ? ChanceOf(lag) : 0;
            (sum, total) = (sum + (lag * chance), total + chance);
        }

        return (sum * (1 / total), total);
    }

    /// <summary>The chance of a smear as near to this one as those of one thing are to each other.</summary>
    public double Like(Smear smear)
    {
        if (smear.Length < Lags.Shortest || this == Still)
        {
            return smear.Length < Lags.Shortest ? None : 0;
        }

        (double reach, double total) = (1.5 + (Math.Min(smear.Length, Lags.Longest) / 6), 0);
        for (int y = (int)Math.Ceiling(smear.Y - reach); y <= smear.Y + reach; y++)
        {
            for (int x = (int)Math.Ceiling(smear.X - reach); x <= smear.X + reach; x++)
            {
                total += (new Smear(x, y) - smear).Length <= reach ? ChanceOf(new Smear(x, y)) : 0;
            }
        }

        return total;
    }

    /// <summary>From 0 to 1, how far two windows agree: Bhattacharyya's coefficient.</summary>
    public double Likeness(SmearChances other)
    {
        Span<Lanes> own = Vectors,
            theirs = other.Vectors;
        Lanes sum = Lanes.Zero;
        for (int i = 0; i < own.Length; i++)
        {
            sum += Sqrt(own[i] * theirs[i]);
        }

        return Vector512.Sum(sum);
    }

    /// <summary>
    /// The chances with those of the neighbourhood as a prior. That counts half, since the windows overlap.
    /// </summary>
    public SmearChances Given(SmearChances near)
    {
        const float Floor = 1e-4f;
        float[] prior = near.chances,
            odds = new float[Cells + Count];
        for (int i = Lags.Width + 1; i < Cells - Lags.Width - Count; i += Count)
        {
            Lanes beside =
                    Load(prior, i - 1) + Load(prior, i + 1) + Load(prior, i - Lags.Width) + Load(prior, i + Lags.Width),
                smoothed = MulAdd(beside, Lane.Of(0.11f), Load(prior, i) * 0.56f);
            Store(Load(chances, i) * Sqrt((smoothed + Lane.Of(Floor)) / (UsualLag + Floor)), odds, i);
        }

        odds[Cells] = chances[Cells] * MathF.Sqrt((prior[Cells] + Floor) / UsualNone);
        odds[Cells + 1] = chances[Cells + 1] * MathF.Sqrt((prior[Cells + 1] + Floor) / UsualBeyond);
        return new SmearChances(odds, Defocus);
    }

    /// <summary>
    /// A few smears that stand for all, by systematic resampling, with shares that add up to 1. A power above 1 favours
    /// the likeliest.
    /// </summary>
    public List<(Smear Smear, float Share)> Drawn(int count, float power)
    {
        float[] odds = chances[..Cells];
        Lanes sum = Lanes.Zero;
        foreach (ref Lanes values in MemoryMarshal.Cast<float, Lanes>(odds.AsSpan()))
        {
            sum += values = LaneMath.Pow(Max(values, 1e-9f), power) & Above(values, 0);
        }

        (List<(Smear, float)> drawn, double reached, double scale) = ([], 0.5, count / (Vector512.Sum(sum) + 1e-30));
        for (int i = 0; i < Cells; i++)
        {
            int times = (int)(reached + (odds[i] * scale)) - (int)reached;
            reached += odds[i] * scale;
            if (times > 0)
            {
                drawn.Add((SmearOf(i), (float)times / count));
            }
        }

        return drawn;
    }

    private static Smear SmearOf(int cell) => Lags.At(cell % Lags.Width, cell / Lags.Width);

    private float ChanceOf(Smear lag)
    {
        lag = lag.Y < 0 || (lag.Y == 0 && lag.X < 0) ? lag * -1 : lag;
        return lag.Length > Lags.Longest
            ? 0
            : chances[(((int)lag.Y + Lags.Above) * Lags.Width) + (int)lag.X + Lags.Left];
    }
}
