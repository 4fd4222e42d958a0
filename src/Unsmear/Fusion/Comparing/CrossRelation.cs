using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>A frame beside the still's own.</summary>
/// <param name="Source">The frame, aligned more closely.</param>
/// <param name="Seen">1 in the cells that it shows.</param>
/// <param name="Agrees">From 0 to 1, how far it shows the same there.</param>
internal sealed record FrameMatch(SourceFrame Source, Plane Seen, Plane Agrees);

/// <summary>
/// Compares frames with the still's own after each is blurred by the other's kernel, which makes them alike. Kernels
/// that are relative to any one picture serve for that as the true PSFs do.
/// </summary>
/// <param name="own">The colours of the still's own frame.</param>
/// <param name="ownKernel">Its kernel.</param>
/// <param name="grid">Their grid.</param>
/// <param name="focus">1 where the frames should agree.</param>
/// <param name="linearLight">Whether the kernels apply to linear light.</param>
internal sealed class CrossRelation(Plane[] own, IConvolution ownKernel, Lattice grid, Plane focus, bool linearLight)
{
    // Trust is halved at this many times the usual error's energy, plus what a slip of this many pixels would cause,
    // plus this share of what the kernels changed, since one kernel never fits a whole frame. At a border it is all of
    // that.
    private const float Unusual = 7,
        Slip = 0.5f,
        Inexact = 0.15f;

    /// <summary>The cells over which errors are averaged.</summary>
    public const double Neighbourhood = 2;
    private const int SlipSteps = 3;

    public FrameMatch Of(SourceFrame source, IConvolution kernel)
    {
        using Recycling scope = Recycling.Open();
        Plane[] wanted = Blurred(own, kernel);
        (Plane[] colours, Plane seen) = Filled();
        Plane luma = MaskedImage.Luma(wanted),
            whole = Blurring.Whole(seen, kernel).Map(Blurring.Whole(seen, ownKernel), Min);
        (Plane other, Plane counted) = (
            MaskedImage.Luma(Blurred(linearLight ? colours : [MaskedImage.Luma(colours)], ownKernel)),
            whole.Map(focus, Min)
        );

        // Unlike blurs misled the tracker a little. The flow would mend that only in patches.
        Homography halving = Homography.OfGrid(default, 2),
            slip = halving
                .Inverse.Then(
                    new HomographyFit(luma.Pooled(2), counted.Pooled(2)).Improved(
                        other.Pooled(2),
                        Homography.Same,
                        SlipSteps
                    )
                )
                .Then(halving);
        DenseFlow? flow = DenseFlow.Between(luma, Warper.Sampled([other], slip, grid.Width, grid.Height)[0], counted);
        source = source with
        {
            Map = grid.Outward.Inverse.Then(slip).Then(grid.Outward).Then(source.Map),
            Flow = flow is null ? null : new FrameFlow(flow, grid.Halved).Kept(scope),
        };
        (colours, seen) = Filled();
        Plane[] found = Blurred(colours, ownKernel);
        Plane errors = Energy(wanted, found),
            changed = Energy([luma], [MaskedImage.Luma(own)])
                .Map(Energy([MaskedImage.Luma(found)], [MaskedImage.Luma(colours)]), (a, b) => a + b);
        float usual =
            Unusual
            * Math.Max(Robust.Typical(errors, whole.Map(focus, Min), 0.35), MathF.Pow(source.Image.Like.Rounding, 2));
        Plane allowed = luma.GradientEnergy()
            .Gaussian(Neighbourhood)
            .Map(changed, whole.Gaussian(Neighbourhood), (slope, change, sure) =>
                (slope * (Slip * Slip)) + (change * (Lane.Of(Inexact + 1) - sure)) + Lane.Of(usual)
            );

        // A thing's faint rim lies beside what gave it away, so distrust spreads a little.
        Plane agrees = errors
            .Map(allowed, (error, limit) => Lanes.One / (Lanes.One + Square(Square(error / limit))))
            .Gaussian(Neighbourhood)
            .Map(v => Square(Clamp((v * 1.5f) - Lane.Of(0.45f), 0, 1)));
        return new FrameMatch(source, scope.Keep(seen), scope.Keep(agrees));

        (Plane[], Plane) Filled()
        {
            Plane[] view = source.On(grid).Colours;
            Plane inside = source.InsideOn(grid);
            return (
                [
                    .. view.Zip(own, (other, first) =>
                        other.Set(other, first, inside, (a, b, by) => MulAdd(a - b, by, b))
                    ),
                ],
                inside
            );
        }

        static Plane Energy(Plane[] first, Plane[] second) =>
            MaskedImage
                .Luma([.. first.Zip(second, (a, b) => a.Map(b, (p, q) => Square(p - q)))])
                .Gaussian(Neighbourhood);
    }

    private Plane[] Blurred(Plane[] colours, IConvolution kernel) => Blurring.Of(colours, kernel, linearLight);
}
