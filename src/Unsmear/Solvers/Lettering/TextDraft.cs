using Unsmear.Blurs;
using Unsmear.Imaging;
using Unsmear.Priors;

namespace Unsmear.Solvers.Lettering;

/// <summary>One restoration by the text prior, of a picture that already has the size that it knows.</summary>
internal sealed class TextDraft
{
    private const int LeastMargin = 16;

    private readonly Plane[] stored;
    private readonly TextProblem problem;
    private readonly Plane scene;

    public TextDraft(Plane[] stored, IConvolution blur, bool isLinear, CancellationToken cancellation)
    {
        int margin = Math.Max(LeastMargin, 2 * (int)Math.Ceiling(Math.Max(blur.Reach.X, blur.Reach.Y) / 2));
        (this.stored, problem) = (stored, new TextProblem(stored, blur, isLinear, margin));
        (scene, TextPrior prior) = problem.Solve(cancellation);

        // Against all the variance, a plate's edge would make a draft with no strokes look sure.
        Plane mixed = Mixed,
            taper = ChannelMix.Taper(mixed),
            strokes = mixed.Map(mixed.BoxMean(4), (v, around) => Lane.Square(v - around));
        Doubt =
            prior.ExpectedErrors.Scaled(2, mixed.Width, mixed.Height).MeanProduct(taper)
            / (strokes.MeanProduct(taper) + 1e-9);
    }

    /// <summary>The squared error that the prior expects, over the energy of the strokes that it found.</summary>
    public double Doubt { get; }

    /// <summary>The result as one channel, of no particular scale.</summary>
    public Plane Mixed => scene.Crop(problem.Inside);

    public Plane[] Colours => problem.Coloured(scene, stored);
}
