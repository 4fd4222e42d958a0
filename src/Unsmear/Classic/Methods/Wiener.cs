using Unsmear.Blurs;

namespace Unsmear.Classic;

/// <summary>
/// Wiener's filter with a constant ratio α of noise to signal power: W = H*·G / (|H|² + α), about the picture's mean so
/// that it does not darken. Real spectra fall, so it keeps too much fine noise; and truncated edges ring.
/// </summary>
internal sealed class Wiener : ClassicMethod
{
    private static readonly Tikhonov2D Filter = new();

    public override Takes Takes => Takes.Alpha;

    public override string Needs => Filter.Needs;

    public override bool Accepts(FramedBlur blur) => Filter.Accepts(blur);

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        var mean = Lane.Of((float)problem.Data.Mean());
        Plane level = problem.Blur.Apply(problem.Blur.AsScene(problem.Data).Fill(1));
        Plane scene = Filter
            .Solve(
                problem with
                {
                    Data = problem.Data.Map(level, (g, share) => g - (mean * share)),
                },
                parameters with
                {
                    Order = 0,
                }
            )
            .Scene;
        return new Solution(scene.Set(scene, w => w + mean));
    }
}
