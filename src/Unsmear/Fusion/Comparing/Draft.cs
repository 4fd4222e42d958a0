using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// A quick linear estimate of the scene from all frames, on a grid of modest size. It predicts what each frame should
/// show, which lets frames with unlike blurs be compared.
/// </summary>
internal sealed class Draft
{
    // A free kernel also fits the draft's own faults, so it must leave this many times less error than a line.
    private const double KernelPrice = 1.2;

    // Each round fills in better what a frame is not trusted for.
    private const int Rounds = 3;

    private readonly Box frame,
        canvas;
    private readonly bool linearLight;
    private readonly Plane[][] views;
    private readonly Plane[] seen;
    private readonly IConvolution[] blurs;
    private readonly Spectrum[] responses;
    private readonly float[] weights;
    private readonly Spectrum filter;

    // What stands in for each frame where it is not trusted, on the canvas.
    private readonly Plane[][] expected;

    /// <param name="sources">The frames.</param>
    /// <param name="counts">Whether a frame has a say in the scene.</param>
    /// <param name="grid">The grid.</param>
    /// <param name="linearLight">Whether the blur happened in linear light.</param>
    public Draft(SourceFrame[] sources, bool[] counts, Lattice grid, bool linearLight)
    {
        blurs = [.. sources.Select(source => source.BlurOn(grid))];
        (frame, this.linearLight) = (new Box(0, 0, grid.Width, grid.Height), linearLight);
        canvas = blurs.Select(blur => UniformSolver.Canvas(frame, blur)).Aggregate((a, b) => a.Joined(b));
        (Plane[] Colours, Plane Seen)[] shown = Work.Select(sources.Length, i => sources[i].On(grid));
        (views, seen) = ([.. shown.Select(each => each.Colours)], [.. shown.Select(each => each.Seen)]);
        responses = Work.Select(sources.Length, i => blurs[i].Response(canvas.Width, canvas.Height));

        // A wrong blur can make a frame seem cleaner than its camera is, and it would then bend the draft its own way.
        double usualMisfit = sources
            .Select(source => source.Statistics.Misfit)
            .Order()
            .ElementAt((sources.Length - 1) / 2);
        weights =
        [
            .. sources.Zip(counts, (source, hasSay) =>
                hasSay ? (float)Math.Pow(Math.Max(source.Statistics.Misfit, usualMisfit), -2) : 0
            ),
        ];
        var power = new Spectrum(canvas.Width, canvas.Height);
        foreach ((Spectrum response, float weight) in responses.Zip(weights))
        {
            power.Set(power, response, (sum, gain) =>
                new ComplexLanes(MulAdd(gain.Power, Of(weight), sum.Re), Lanes.Zero)
            );
        }

        float smoothness = (float)Math.Pow(sources.Average(source => source.Statistics.Detail), -2);
        filter = power.MapWithLaplacian(
            (sum, laplacian) => new ComplexLanes(Lanes.One / MulAdd(laplacian, Of(smoothness), sum.Re), Lanes.Zero)
        );
        Plane[] usual =
        [
            .. views[0]
                .Select(
                    (_, channel) =>
                        Recycling.Only(() => OnCanvas(Robust.Median([.. views.Select(own => own[channel])], seen)))
                ),
        ];
        expected = [.. sources.Select(_ => Array.ConvertAll(usual, plane => plane.Clone()))];
        Scene = Array.ConvertAll(usual, plane => plane.Clone());
    }

    /// <summary>The scene on the canvas, in the light in which the blur happened.</summary>
    public Plane[] Scene { get; }

    public IReadOnlyList<Plane> Seen => seen;

    /// <summary>Solves for the scene, and returns each frame's usual distance from it, with white as 1.</summary>
    public double[] Fit(Agreement agreement)
    {
        using Recycling scope = Recycling.Open();
        Plane[] trust =
        [
            .. seen.Zip(agreement.Masks, (own, mask) => own.Map(mask, agreement.Support, (a, b, c) => a * b * c)),
        ];
        for (int round = 0; round < Rounds; round++)
        {
            Work.Each(Scene.Length, channel => Solve(channel, trust));
        }

        return Work.Select(views.Length, source =>
        {
            using Recycling each = Recycling.Open();
            Plane errors = View(source).Map(Predicted(source), (a, b) => Square(a - b));
            return Math.Sqrt(errors.MeanProduct(trust[source]) / (trust[source].Mean() + 1e-9));
        });
    }

    /// <summary>A frame's luma on the grid.</summary>
    public Plane View(int source) => MaskedImage.Luma(views[source]);

    /// <summary>The luma that the scene predicts of a frame.</summary>
    public Plane Predicted(int source) => MaskedImage.Luma(Array.ConvertAll(expected[source], Stored));

    /// <summary>
    /// The line, or else the kernel, that blurs the scene into a frame, and the share of the frame's error that it
    /// leaves.
    /// </summary>
    public (Blur Blur, double ErrorLeft) BlurOf(int source, Plane trust, int reach)
    {
        using Recycling scope = Recycling.Open();
        (Plane scene, Plane view) = (
            MaskedImage.Luma(Scene),
            MaskedImage.Luma(Array.ConvertAll(views[source], OnCanvas))
        );
        Plane counted = scene.Blank().Paste(trust, 0, 0);
        PathBlur kernel = RelativeKernel.Of(scene, view, counted, reach);
        double before = Error(responses[source]);
        return ((Blur[])[kernel, .. ((double[])[1, 0.9, 0.8]).Select(share => (kernel.Typical * share).ToBlur())])
            .Select(blur =>
                (
                    Blur: blur,
                    Left: Math.Sqrt(Error(((IConvolution)blur).Response(canvas.Width, canvas.Height)) / before)
                )
            )
            .MinBy(each => each.Left * (each.Blur == kernel ? KernelPrice : 1));

        double Error(Spectrum response) =>
            Fft.Filter(scene, response).Map(view, (a, b) => a - b).Mean(counted, (v, w) => v * v * w) + 1e-12;
    }

    /// <summary>
    /// The frames that have a say, with their untrusted parts filled in, for fitting their smears to each other.
    /// </summary>
    public RelativeLines Lines(int[] sources, Agreement agreement, Statistics statistics)
    {
        Plane[] filled = Work.Select(sources.Length, i => Recycling.Only(() =>
            {
                (Plane guess, Plane view) = (
                    MaskedImage.Luma(expected[sources[i]]).Clone(),
                    MaskedImage.Luma(Array.ConvertAll(views[sources[i]], Light))
                );
                Plane trust = seen[sources[i]]
                    .Map(agreement.Masks[sources[i]], agreement.Support, (a, b, c) => a * b * c);
                return guess.Paste(guess.Crop(frame).Map(view, trust, (a, b, w) => MulAdd(b - a, w, a)), 0, 0);
            }));
        Plane window = seen[0]
            .Blank()
            .Draw((x, y) => LaneMath.SinPi(x / frame.Width) * LaneMath.SinPi(y / frame.Height));
        return new RelativeLines(
            filled,
            filled[0].Blank().Paste(window, 0, 0),
            [.. sources.Select(source => blurs[source])],
            statistics
        );
    }

    private Plane Light(Plane stored) => linearLight ? stored.Map(Srgb.ToLight) : stored;

    private Plane OnCanvas(Plane stored) => Observation.Bridged(Light(stored), frame, canvas.Width, canvas.Height);

    private Plane Stored(Plane onCanvas) =>
        linearLight ? onCanvas.Crop(frame).Map(Srgb.ToStored) : onCanvas.Crop(frame);

    private void Solve(int channel, Plane[] trust)
    {
        using Recycling scope = Recycling.Open();
        (Spectrum sum, Spectrum own) = (filter.Blank(), filter.Blank());
        foreach (int source in Enumerable.Range(0, views.Length).Where(source => weights[source] > 0))
        {
            using Recycling each = Recycling.Open();
            (Plane guess, Plane view, float weight) = (
                expected[source][channel],
                views[source][channel],
                weights[source]
            );
            guess.Paste(guess.Crop(frame).Map(Light(view), trust[source], (a, b, w) => MulAdd(b - a, w, a)), 0, 0);
            Fft.Forward(guess, own).Set(own, responses[source], (a, b) => a.TimesConjugate(b));
            sum.Set(sum, own, (a, b) => a.Plus(b, Of(weight)));
        }

        sum.Set(sum, filter, (a, b) => a * b.Re);
        for (int source = 0; source < views.Length; source++)
        {
            Fft.Inverse(own.Set(sum, responses[source], (a, b) => a * b), expected[source][channel]);
        }

        Fft.Inverse(sum, Scene[channel]);
    }
}
