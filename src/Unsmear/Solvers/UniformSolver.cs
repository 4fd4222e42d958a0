using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Priors;

namespace Unsmear.Solvers;

/// <summary>Restores one tile whose blur is a convolution.</summary>
internal sealed class UniformSolver
{
    /// <summary>From this many pixels on, the rim is a small share of a frame.</summary>
    public const int LargeFrame = 400_000;

    // Beyond the blur's own reach, the margin needs a little room to lead from one border to the opposite one.
    private const int SpareMargin = 10;

    // The learned prior finishes what a few sparse steps begin. Later ones mend mostly the rim.
    private const int BriefIterations = 10,
        LargeFrameIterations = 6;

    // Under a free or rough kernel, the network's whole change sharpened real shake too much. Half of it gains.
    private const float KernelShare = 0.5f;

    private readonly MaskedImage tile;
    private readonly IConvolution blur;
    private readonly Statistics statistics;
    private readonly Quality quality;
    private readonly LampLayer? lamps;
    private readonly Spectrum response;
    private readonly float rho = SpectralStep.UsualRho;

    /// <summary>Starts from the linear solution.</summary>
    public UniformSolver(MaskedImage tile, LampLayer? lamps, IConvolution blur, Statistics statistics, Quality quality)
    {
        (this.tile, this.lamps, this.blur, this.quality) = (tile, lamps, blur, quality);
        this.statistics = statistics with { Smear = ((Blur)blur).Typical };
        if (IsRough || blur is PathBlur)
        {
            this.statistics = this.statistics with { LearnedShare = KernelShare };
        }
        else if (statistics.Prior == Prior.Learned && quality == Quality.Balanced)
        {
            // The noisier the picture, the more a large ADMM penalty hastens the first steps.
            this.statistics = this.statistics with
            {
                Iterations = tile.Bounds.Area > LargeFrame ? LargeFrameIterations : BriefIterations,
            };
            rho = (float)Math.Clamp(2 * rho * Math.Sqrt(statistics.Difficulty), rho, 3 * rho);
        }

        Box canvas = Canvas(tile.Bounds, blur);
        using (Recycling scope = Recycling.Open())
        {
            var seen = new Observation(
                lamps?.Rest() ?? tile,
                tile.Bounds,
                canvas.Width,
                canvas.Height,
                statistics.LinearLight
            )
            {
                Wanted = tile.Wanted,
            };
            Observation = seen.KeptBeyond(scope);
        }

        Scene = LinearSolver.Start(Observation, blur, statistics, quality);
        response = blur.Response(canvas.Width, canvas.Height);
    }

    public Observation Observation { get; }

    /// <summary>The scene so far, on the whole canvas.</summary>
    public Plane[] Scene { get; }

    private bool IsRough => statistics.Caution > 0 && quality != Quality.Fast;

    public static Box Canvas(Box frame, IConvolution blur, int widthStep = Lane.Count) =>
        new(
            0,
            0,
            FftSize.AtLeast(frame.Width + (int)(2 * blur.Reach.X) + SpareMargin, widthStep),
            FftSize.AtLeast(frame.Height + (int)(2 * blur.Reach.Y) + SpareMargin, 2)
        );

    public static Plane[] Solve(
        MaskedImage tile,
        IConvolution blur,
        Statistics statistics,
        Quality quality,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        var lamps = LampLayer.Find(tile, ((Blur)blur).Typical, statistics.LinearLight);
        return quality != Quality.Fast || lamps is not null
            ? new UniformSolver(tile, lamps, blur, statistics, quality).Finish(cancellation)
            : LinearSolver.Final(tile, blur, statistics);
    }

    /// <summary>
    /// Takes the scene as far as the classic methods go, and returns the prior that would go on from there.
    /// </summary>
    /// <param name="iterations">The sparse solver's steps, if not the usual ones.</param>
    /// <param name="passes">The rounds of that prior.</param>
    /// <param name="cancellation">Stops the work.</param>
    public (ScenePrior Prior, IDataStep Step) SolveClassically(
        int? iterations,
        int passes,
        CancellationToken cancellation
    )
    {
        Improve(
            statistics with
            {
                Prior = Prior.Classic,
                Iterations = iterations ?? statistics.Iterations,
            },
            cancellation
        );
        if (IsRough)
        {
            lamps?.AddTo(Scene, Observation, blur);
            BlendWithCautious(cancellation);
        }

        var step = new SpectralStep(Observation, response, []);
        return (new ScenePrior(Observation, step, statistics, quality) { IsRough = IsRough, Rounds = passes }, step);
    }

    private Plane[] Finish(CancellationToken cancellation)
    {
        if (IsRough)
        {
            (ScenePrior prior, IDataStep step) = SolveClassically(
                null,
                statistics.Prior == Prior.Learned ? 1 : 0,
                cancellation
            );
            Solver.Solve(step, Scene, () => prior, cancellation);
        }
        else
        {
            Improve(statistics, cancellation);
            lamps?.AddTo(Scene, Observation, blur);
        }

        return Observation.CutToFrame(Scene);
    }

    private void Improve(Statistics under, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        if (quality != Quality.Fast)
        {
            Solver.Refine(
                Observation,
                new SpectralStep(Observation, response, Scene, rho),
                Scene,
                under,
                quality,
                cancellation
            );
        }
    }

    private void BlendWithCautious(CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        Plane[] cautious = Recycling.Only(() =>
            new RichardsonLucySolver(tile, blur, statistics.LinearLight).Solve(statistics.Strength, cancellation)
        );
        CalmerBlend.Of(Observation.StoreInPlace(Scene), Observation.StoreInPlace(cautious), statistics.Caution, tile);
        Array.ForEach(statistics.LinearLight ? Scene : [], plane => plane.Set(plane, Srgb.ToLight));
    }
}
