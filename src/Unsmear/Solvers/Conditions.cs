namespace Unsmear.Solvers;

/// <summary>What the strength of a restoration follows from. Deviations are in stored values, with white as 1.</summary>
/// <param name="Noise">The deviation of the noise.</param>
/// <param name="Misfit">The deviation of the noise and of the kernel's error together.</param>
/// <param name="Detail">The deviation of the sharp scene's gradient.</param>
/// <param name="LinearLight">Whether the blur happened before the sRGB curve.</param>
internal sealed record Conditions(double Noise, double Misfit, double Detail, bool LinearLight)
{
    /// <summary>The weight of |∇w|²: the Wiener filter's, for a scene whose gradient is white.</summary>
    public double QuadraticWeight => Math.Clamp(Tune.Get("alpha", 1.5) * Math.Pow(Misfit / Detail, 2), 2e-5, 4);

    /// <summary>The weight of the sparse gradient prior.</summary>
    public double SparseWeight => Tune.Get("lambda", 0.6) * Misfit * Misfit / Detail * Math.Pow(Misfit / Detail / 0.15, Tune.Get("lexp", -0.5)) * Math.Pow(Detail / 0.07, Tune.Get("dexp", 0.3));

    public Conditions AtStrength(double strength) => this with { Misfit = Misfit / Math.Sqrt(strength) };
}
