using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;

namespace Unsmear.Classic;

/// <summary>One picture, blur and named method, ready to be solved at any α.</summary>
internal sealed class ClassicRestoration
{
    private readonly MaskedImage image;

    public ClassicRestoration(
        MaskedImage image,
        Blur blur,
        Statistics statistics,
        NamedMethod named,
        Edges edges,
        CancellationToken cancellation
    )
    {
        (this.image, Statistics, Method) = (image, statistics, ClassicMethod.For(named.Method));
        Named = Method.Takes.HasFlag(Takes.Order) ? named with { Order = named.Order ?? Method.UsualOrder } : named;
        Luma = new Problem(
            FramedBlur.OfData(blur, edges, image.Bounds),
            MaskedImage.Luma(image.Unmended),
            statistics.Noise,
            cancellation
        );
        if (!Method.Accepts(Luma.Blur))
        {
            string[] able =
            [
                .. Enum.GetValues<Method>()
                    .Where(other => ClassicMethod.For(other).Accepts(Luma.Blur))
                    .Select(other => Names.Of(other)),
            ];
            throw new UnsmearException(
                $"{Names.Of(named.Method)} needs {Method.Needs}, "
                    + $"but this is {blur.Describe()} with {Names.Of(edges)} edges; these would work: "
                    + $"{string.Join(", ", able)}."
            );
        }
    }

    public ClassicMethod Method { get; }

    public NamedMethod Named { get; }

    public Statistics Statistics { get; }

    /// <summary>The problem of the brightness alone, on which α is chosen for all channels.</summary>
    public Problem Luma { get; }

    public Plane Solve(Problem problem, double alpha) => Method.Solve(problem, Named with { Alpha = alpha }).Scene;

    /// <summary>The restored colours, and the parameters that gave them.</summary>
    public (Plane[] Colours, NamedMethod Used) Restore()
    {
        NamedMethod used = Method.Takes.HasFlag(Takes.Alpha)
            ? Named with
            {
                Alpha = Named.Alpha ?? AlphaChoice.For(this),
            }
            : Named;

        // The channels must stop together, or edges would get coloured fringes.
        used =
            image.IsColour && Method.Takes.HasFlag(Takes.Iterations) && used.Iterations is null
                ? used with
                {
                    Iterations = Math.Max(1, Method.Solve(Luma, used).Iterations ?? 1),
                }
                : used;
        Solution[] solutions = [.. image.Unmended.Select(colour => Method.Solve(Luma with { Data = colour }, used))];
        return (
            [
                .. solutions
                    .Select(solution => Luma.Blur.Shown(solution.Scene))
                    .Select(plane => plane.Set(plane, v => v * image.White)),
            ],
            used with
            {
                Iterations = solutions[0].Iterations is > 0 and int count ? count : null,
            }
        );
    }
}
