namespace Unsmear.Classic;

/// <summary>
/// An example picture for when the user gives none: a random field with the falling spectrum of a photograph.
/// </summary>
internal static class TrainingScene
{
    private const int Side = 512;

    /// <param name="mean">The mean brightness.</param>
    /// <param name="detail">The deviation of its gradient at middling frequencies.</param>
    public static Plane Draw(double mean, double detail)
    {
        Spectrum shape = Spectrum.OfGain(Side, Side, (fx, fy) =>
            LaneMath.Pow((Laplacian.At(fx, fy) + Lane.Of(1e-3f)) / 0.4f, -0.6f) * (float)(detail / Math.Sqrt(0.4))
        );
        return Fft.Filter(Simulator.Noisy(new Plane(Side, Side), 1, new Random(2)), shape)
            .Map(v => v + Lane.Of((float)mean));
    }
}
