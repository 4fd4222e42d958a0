using Unsmear.Blurs;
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

    private readonly Survey tile;
    private readonly IConvolution blur;
    private readonly Conditions conditions;
    private readonly Quality quality;
    private readonly LampLayer? lamps;
    private readonly Spectrum response;
    private readonly float tie = SpectralStep.UsualTie;

    /// <summary>Starts from the linear solution.</summary>
    public UniformSolver(Survey tile, LampLayer? lamps, IConvolution blur, Conditions conditions, Quality quality)
    {
        (this.tile, this.lamps, this.blur, this.quality) = (tile, lamps, blur, quality);
        this.conditions = conditions with { Smear = ((Blur)blur).Typical };
        if (IsRough || blur is PathBlur)
        {
            this.conditions = this.conditions with { LearnedShare = KernelShare };
        }
        else if (conditions.Prior == Prior.Learned && quality == Quality.Balanced)
        {
            // The noisier the picture, the more a firm tie hastens the first steps.
            this.conditions = this.conditions with
            {
                Iterations = tile.Bounds.Area > LargeFrame ? LargeFrameIterations : BriefIterations,
            };
            tie = (float)Math.Clamp(2 * tie * Math.Sqrt(conditions.Difficulty), tie, 3 * tie);
        }

        Box canvas = Canvas(tile.Bounds, blur);
        using (Recycling scope = Recycling.Open())
        {
            var seen = new Observation(
                lamps?.Rest() ?? tile,
                tile.Bounds,
                canvas.Width,
                canvas.Height,
                conditions.LinearLight
            )
            {
                Wanted = tile.Wanted,
            };
            Observation = seen.KeptBeyond(scope);
        }

        Scene = LinearSolver.Start(Observation, blur, conditions, quality);
        response = blur.Response(canvas.Width, canvas.Height);
    }

    public Observation Observation { get; }

    /// <summary>The scene so far, on the whole canvas.</summary>
    public Plane[] Scene { get; }

    private bool IsRough => conditions.Caution > 0 && quality != Quality.Fast;

    public static Box Canvas(Box frame, IConvolution blur) =>
        new(
            0,
            0,
            FftSize.AtLeast(frame.Width + (int)(2 * blur.Reach.X) + SpareMargin, Lane.Count),
            FftSize.AtLeast(frame.Height + (int)(2 * blur.Reach.Y) + SpareMargin, 2)
        );

    public static Plane[] Solve(
        Survey tile,
        IConvolution blur,
        Conditions conditions,
        Quality quality,
        Inspector? inspect,
        CancellationToken cancellation
    )
    {
        cancellation.ThrowIfCancellationRequested();
        var lamps = LampLayer.Find(tile, ((Blur)blur).Typical, conditions.LinearLight);
        if (quality != Quality.Fast || lamps is not null)
        {
            return new UniformSolver(tile, lamps, blur, conditions, quality).Finish(inspect, cancellation);
        }

        Plane[] restored = LinearSolver.Final(tile, blur, conditions);
        inspect?.Invoke(tile, restored);
        return restored;
    }

    /// <summary>
    /// Takes the scene as far as the classic methods go, and returns the solver that would go on from there.
    /// </summary>
    /// <param name="iterations">The sparse solver's steps, if not the usual ones.</param>
    /// <param name="cancellation">Stops the work.</param>
    public LearnedSolver SolveClassically(int? iterations, CancellationToken cancellation)
    {
        Improve(
            conditions with
            {
                Prior = Prior.Classic,
                Iterations = iterations ?? conditions.Iterations,
            },
            cancellation
        );
        if (IsRough)
        {
            lamps?.AddTo(Scene, Observation, blur);
            BlendWithCautious(cancellation);
        }

        return new LearnedSolver(Observation, new SpectralStep(Observation, response, []), conditions)
        {
            IsRough = IsRough,
        };
    }

    private Plane[] Finish(Inspector? inspect, CancellationToken cancellation)
    {
        if (!IsRough)
        {
            Improve(conditions, cancellation);
            lamps?.AddTo(Scene, Observation, blur);
        }

        LearnedSolver? learned = IsRough ? SolveClassically(null, cancellation) : null;
        if (inspect is not null)
        {
            using Recycling scope = Recycling.Open();
            inspect(tile, Observation.CutToFrame(Scene));
        }

        if (conditions.Prior == Prior.Learned)
        {
            learned?.Solve(Scene, quality, 1, LearnedPrior.Rough, cancellation);
        }

        return Observation.CutToFrame(Scene);
    }

    private void Improve(Conditions under, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        if (quality != Quality.Fast)
        {
            QualitySteps.Apply(
                Observation,
                new SpectralStep(Observation, response, Scene, tie),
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
            new MultiplicativeSolver(tile, blur, conditions.LinearLight).Solve(conditions.Strength, cancellation)
        );
        CalmerBlend.Of(Observation.StoreInPlace(Scene), Observation.StoreInPlace(cautious), conditions.Caution, tile);
        Array.ForEach(conditions.LinearLight ? Scene : [], plane => plane.Set(plane, Srgb.ToLight));
    }
}
