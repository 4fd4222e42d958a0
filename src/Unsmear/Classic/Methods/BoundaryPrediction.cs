using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Metrics;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Classic;

/// <summary>
/// Richardson-Lucy on the picture with predicted blocks around it, which are chosen to minimise the result's column
/// consistency measure (Huang, Wu, Xiao and Peng, algorithm 1). As printed, the blocks' update ignores the measure.
/// Here each update is a step towards some prediction, its size λ is searched, and it is kept only if the measure
/// falls.
/// </summary>
internal sealed class BoundaryPrediction : ClassicMethod
{
    // The paper's β: the weight of the picture's gradient against a straight fade in the first blocks.
    private const float GradientShare = 0.6f;

    private const int MostRounds = 4;
    private const double Settled = 0.995;

    // The paper does not say how its Richardson-Lucy bears 2% of noise. Corrections are smoothed over this many pixels
    // at that noise.
    private const double Softening = 1.2,
        PaperNoise = 0.02;

    public override Takes Takes => Takes.Iterations;

    public override string Needs => "truncated edges and a blur that is the same everywhere";

    public override bool Accepts(FramedBlur blur) => blur.Kernel is not null && blur.Edges == Edges.Truncated;

    public override Solution Solve(Problem problem, NamedMethod parameters) =>
        Minimise(problem, parameters.Iterations).Result;

    /// <summary>The result, and the measure before and after each step that was kept.</summary>
    public static (Solution Result, List<double> Measures) Minimise(Problem problem, int? iterations)
    {
        (FramedBlur blur, Plane data) = (problem.Blur, problem.Data);
        var deconvolution = new RichardsonLucy(Softening * Math.Sqrt(problem.Noise / PaperNoise));
        Box frame = data.Bounds.Moved(blur.Across.Extent, blur.Down.Extent);
        Plane straight = Observation.Bridged(
            data,
            frame,
            FftSize.AtLeast(frame.Right + frame.X, 2),
            FftSize.AtLeast(frame.Bottom + frame.Y, 2)
        );
        var whole = FramedBlur.OfData(blur.Blur, Edges.Periodic, straight.Bounds);

        // What the picture itself implies for the blocks: the blur of a scene that was solved with its margin free.
        Solution free = deconvolution.Solve(
            problem,
            new NamedMethod(Method.RichardsonLucy) { Iterations = iterations }
        );
        var steps = new NamedMethod(Method.RichardsonLucy) { Iterations = Math.Max(1, free.Iterations!.Value) };
        Plane implied = whole.Apply(
            Observation.Bridged(
                free.Scene,
                free.Scene.Bounds.Moved(blur.Across.After, blur.Down.After),
                straight.Width,
                straight.Height
            )
        );
        (Plane first, Plane printed) = PrintedBlocks(data, frame, straight.Bounds);
        var best = Tried(first);
        List<double> measures = [best.Measure];
        for (int round = 0; round < MostRounds && (round == 0 || measures[^1] < Settled * measures[^2]); round++)
        {
            int known = measures.Count;
            foreach (Plane target in (Plane[])[implied, straight, printed])
            {
                var step = ((float[])[1, 0.5f, 0.15f])
                    .Select(lambda => Tried(best.Blocks.Map(target, (now, aim) => MulAdd(aim - now, Of(lambda), now))))
                    .MinBy(each => each.Measure);
                if (step.Measure < best.Measure)
                {
                    best = step;
                    measures.Add(best.Measure);
                }
            }

            if (measures.Count == known)
            {
                break;
            }
        }

        return (
            new Solution(
                best.Scene.Crop(blur.Across.After, blur.Down.After, blur.Across.Scene, blur.Down.Scene),
                steps.Iterations
            ),
            measures
        );

        (Plane Blocks, Plane Scene, double Measure) Tried(Plane blocks)
        {
            Plane scene =
                    deconvolution
                        .Solve(
                            problem with
                            {
                                Blur = whole,
                                Data = blocks.Clone().Paste(data, frame.X, frame.Y),
                            },
                            steps
                        )
                        .Scene,
                shown = scene.Crop(frame);
            return (blocks, scene, ColumnConsistency.Of(frame.Y > frame.X ? shown.Transposed() : shown));
        }
    }

    // The first blocks, β·gradient + (1 − β)·fade, and the printed update's aim, half the gradient.
    private static (Plane First, Plane Aim) PrintedBlocks(Plane data, Box frame, Box canvas)
    {
        bool sideways = frame.X >= frame.Y;
        Plane gradient = data.Window(sideways ? 1 : 0, sideways ? 0 : 1, data.Width, data.Height)
            .Map(data, (next, here) => next - here)
            .MirroredWindow(-frame.X, -frame.Y, canvas.Width, canvas.Height);
        Plane fade = gradient
            .Blank()
            .Draw((x, y) => Inward(x, frame.X, frame.Right) * Inward(y, frame.Y, frame.Bottom));
        return (
            gradient.Map(data.Window(-frame.X, -frame.Y, canvas.Width, canvas.Height), fade, (slope, border, share) =>
                (slope * GradientShare) + (border * share * (1 - GradientShare))
            ),
            gradient.Map(slope => slope * 0.5f)
        );

        static Lanes Inward(Lanes position, int start, int end) =>
            Clamp(Min(position + Lanes.One, Of(end + start) - position) / (start + 1), 0, 1);
    }
}
