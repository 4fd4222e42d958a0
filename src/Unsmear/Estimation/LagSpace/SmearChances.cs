using Unsmear.Blurs;

namespace Unsmear.Estimation.LagSpace;

/// <summary>The chance of every straight smear and of every defocus, in one window at one scale.</summary>
internal sealed class SmearChances
{
    private static readonly Smear[] Smears = [.. Lags.Cells.Select(cell => Lags.At(cell.X, cell.Y))];

    private readonly double[] chances;

    /// <param name="scores">Log odds for each of <see cref="Lags.Cells"/>, for no smear, and for a longer one.</param>
    /// <param name="diameters">Log odds for each whole diameter of defocus.</param>
    public SmearChances(double[] scores, double[] diameters)
    {
        chances = Softmax(scores);
        Defocus = Softmax(diameters).Select((chance, diameter) => chance * diameter).Sum();
    }

    /// <summary>The chance of a smear that is too short to measure, or of none.</summary>
    public double None => chances[^2];

    /// <summary>The chance of a smear that is too long to measure at this scale.</summary>
    public double Beyond => chances[^1];

    /// <summary>The expected diameter of the defocus, the lens's own softness included.</summary>
    public double Defocus { get; }

    /// <summary>The smears that hold more than a little of the chance.</summary>
    public IEnumerable<(Smear Smear, double Chance)> Likely => Smears.Zip(chances).Where(each => each.Second > 1e-5);

    private static double[] Softmax(double[] scores)
    {
        double greatest = scores.Max();
        double[] odds = Array.ConvertAll(scores, score => Math.Exp(score - greatest));
        double total = odds.Sum();
        return Array.ConvertAll(odds, each => each / total);
    }
}
