using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Mixing;
using Unsmear.Solvers;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Lays what was fused into the frame that it was seen from.</summary>
internal static class Composite
{
    // The thing gives way to the frame over this many pixels beyond its box.
    private const float Fade = 6;

    /// <summary>The plane on a grid that is this many times as fine.</summary>
    public static Plane Enlarged(Plane plane, int scale) =>
        scale == 1
            ? plane
            : Warper.Sampled(
                [plane],
                Homography.OfGrid(default, 1.0 / scale),
                plane.Width * scale,
                plane.Height * scale
            )[0];

    /// <summary>
    /// The still's own frame with a fused thing in it. The frames disagree on the thing's rim, where each shows another
    /// background through it, so that is restored from this frame alone, as a layer.
    /// </summary>
    public static Plane[] OfThing(
        Plane[] fused,
        JointRefinement found,
        SourceFrame own,
        Box region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        (Lattice grid, int scale) = (new Lattice(found.Lattice.Box, 1.0 / options.Scale), options.Scale);
        Plane[] frame = [.. Alone(own, region, options, cancellation).Select(plane => Enlarged(plane, scale).Clone())];
        Plane within = Warper.Drawn(grid.Outward, grid.Width, grid.Height, (x, y) =>
            Clamp(
                (Min(Min(x - Of(region.X), Of(region.Right) - x), Min(y - Of(region.Y), Of(region.Bottom) - y)) / Fade)
                    + Lanes.One,
                0,
                1
            )
        );
        Plane share = grid.Resampled(Determined(found, own), found.Lattice).Map(within, (a, b) => a * b);
        var box = new Box(grid.Box.X * scale, grid.Box.Y * scale, grid.Width, grid.Height);
        return
        [
            .. frame.Zip(fused, (was, now) =>
                was.Paste(was.Crop(box).Map(now, share, (a, b, w) => MulAdd(b - a, w, a)), box.X, box.Y)
            ),
        ];
    }

    // A place is known from the frames as far as they agree along its smear.
    private static Plane Determined(JointRefinement found, SourceFrame own)
    {
        (Plane support, IConvolution blur) = (found.Agreement.Support, own.BlurOn(found.Lattice));
        Box canvas = UniformSolver.Canvas(support.Bounds, blur);
        (int left, int top) = ((canvas.Width - support.Width) / 2, (canvas.Height - support.Height) / 2);
        Plane along = Fft.Filter(
            support.Window(-left, -top, canvas.Width, canvas.Height),
            blur.Response(canvas.Width, canvas.Height)
        );
        return along
            .Crop(left, top, support.Width, support.Height)
            .Gaussian(2)
            .Map(v => Clamp((v - Of(0.55f)) * 4, 0, 1));
    }

    private static Plane[] Alone(SourceFrame own, Box region, FuseOptions options, CancellationToken cancellation)
    {
        MaskedImage image = own.Image;
        if (own.Blur is not LineBlur { Length: > LineSearch.Smallest } line)
        {
            return image.Unmended;
        }

        var boxed = new ObjectsBlur([new MovingObject(region, new LineBlur(line.Length, line.Angle))]);
        var thing = (ObjectsBlur)
            StatedBlur.Completed(image, boxed, new RestoreOptions { Gamma = options.Gamma }, cancellation).Blur;
        Statistics statistics = Calibration
            .Measure(new SpectrumSet(image, options.Gamma), thing)
            .Asked(options.Strength, options.Prior);
        Plane[] solved = ObjectSolver.Solve(image, thing, null, statistics, options.Quality, null, cancellation);
        if (Math.Min(image.Bounds.Width, image.Bounds.Height) < SmearMap.SmallestSide || options.Strength > 1)
        {
            return solved;
        }

        // The solver's results have white at 1, and the mixer's are on the picture's own scale.
        Array.ForEach(solved, colour => colour.Set(colour, v => v * image.White));
        var settings = new MixSettings(own.Confidence, 1, [ObjectSolver.Window(thing.Objects[0], image.Bounds)]);
        Mix mix = Mix.Of(image, solved, thing, settings, options.Prior == Prior.Classic, cancellation);
        return mix.Blur.ChangesNothing
            ? image.Unmended
            : Array.ConvertAll(solved, colour => colour.Map(v => v / image.White));
    }
}
