namespace Unsmear.Priors;

/// <summary>The penalty α·|∇w|². It is linear, so one round is enough, and it rings at edges.</summary>
/// <param name="alpha">The weight α.</param>
internal sealed class TikhonovPrior(float alpha) : IPrior
{
    public int Rounds => 1;

    public Penalty Step(int round, Plane[] scene) =>
        new([.. Enumerable.Repeat(scene[0].Blank(), scene.Length)], alpha, 0);
}
