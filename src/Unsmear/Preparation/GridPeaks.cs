namespace Unsmear.Preparation;

/// <summary>
/// How clearly a picture shows a grid of each frequency, from 0 to 1. JPEG's blocks show as a comb of eighths of their
/// pixels' frequency: the file's own are discounted, and those of an enlarged JPEG lead to its pixels.
/// </summary>
internal sealed class GridPeaks
{
    private const double Lowest = 1 / 16.0,
        Highest = 0.89,
        Noise = 0.1;

    // The teeth that show best.
    private static readonly int[] Teeth = [5, 6, 7];

    private readonly double[] strengths;

    /// <param name="strengths">At even steps from 0 up to one cycle a pixel.</param>
    public GridPeaks(double[] strengths)
    {
        this.strengths = strengths;
        double blocks = At(7 / 8.0) > Noise / 2 ? 2 * Math.Max(At(7 / 8.0), At(5 / 8.0)) : 0;
        for (int bin = 0; bin < strengths.Length; bin++)
        {
            strengths[bin] -= Math.Abs(Math.IEEERemainder(bin, strengths.Length / 8.0)) < 3 ? blocks : 0;
        }
    }

    /// <summary>
    /// The frequency of the small picture's pixels, and its strength; 0 if the strongest grid is only one of blocks.
    /// </summary>
    public (double Frequency, double Strength) Strongest
    {
        get
        {
            int first = (int)(Lowest * strengths.Length),
                bin = Enumerable.Range(first, (int)(Highest * strengths.Length) - first).MaxBy(each => strengths[each]);
            double frequency = (double)bin / strengths.Length;
            int tooth = Teeth.Prepend(4).Prepend(8).MaxBy(Comb);
            double pixels = Comb(tooth) > Math.Max(Noise, 0.35 * strengths[bin]) ? frequency * 8 / tooth : frequency;
            return (pixels, pixels < Highest && At(pixels) > Noise ? strengths[bin] : 0);

            double Comb(int own) => Teeth.Where(other => other != own).Average(other => At(frequency * other / own));
        }
    }

    /// <summary>The strength within a step or so of a frequency.</summary>
    public double At(double frequency) =>
        Enumerable
            .Range((int)Math.Round(frequency * strengths.Length) - 1, 3)
            .Max(bin => strengths.ElementAtOrDefault(bin));
}
