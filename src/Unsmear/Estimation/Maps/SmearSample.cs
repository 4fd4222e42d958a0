using Unsmear.Blurs;

namespace Unsmear.Estimation.Maps;

/// <summary>The smear that was read at one place. Its reverse would do as well.</summary>
/// <param name="Place">The place.</param>
/// <param name="Smear">The smear.</param>
/// <param name="Weight">How much it counts beside others of its kind.</param>
internal readonly record struct SmearSample(Smear Place, Smear Smear, double Weight)
{
    /// <summary>How far samples lie from an answer on average, as a share of their length.</summary>
    public static double Scatter(IReadOnlyList<SmearSample> samples, Func<Smear, Smear> answerAt) =>
        samples.Sum(each =>
            each.Weight * Math.Min(0.5, each.Smear.DistanceTo(answerAt(each.Place)) / Math.Max(each.Smear.Length, 3))
        ) / (samples.Sum(each => each.Weight) + 1e-9);
}
