using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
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

    /// <summary>A frame's colours with the still laid over its photo, so that any bars are kept.</summary>
    public static Plane[] InFrame(Plane[] still, Picture frame, Box photo, float white, int scale) =>
        [
            .. frame.Colours.Zip(still, (outer, inner) =>
                photo == frame.Bounds
                    ? inner.Set(inner, v => v * white)
                    : Enlarged(outer, scale).Clone().Paste(inner.Map(v => v * white), photo.X * scale, photo.Y * scale)
            ),
        ];

    /// <summary>
    /// The still's own frame with a fused thing in it. The frames disagree on the thing's rim, where each shows another
    /// background through it, so that is restored from this frame alone, as a layer.
    /// </summary>
    public static Plane[] OfThing(
        Plane[] fused,
        MaskedImage own,
        Agreement found,
        Box region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        (Lattice grid, int scale) = (new Lattice(found.Lattice.Box, 1.0 / options.Scale), options.Scale);
        Plane[] frame =
        [
            .. Alone(own, found.Own, region, options, cancellation).Select(plane => Enlarged(plane, scale).Clone()),
        ];
        Plane within = Warper.Drawn(grid.Outward, grid.Width, grid.Height, (x, y) =>
            Clamp(
                (Min(Min(x - Of(region.X), Of(region.Right) - x), Min(y - Of(region.Y), Of(region.Bottom) - y)) / Fade)
                    + Lanes.One,
                0,
                1
            )
        );
        Plane share = grid.Resampled(found.Determined(), found.Lattice).Map(within, (a, b) => a * b);
        var box = new Box(grid.Box.X * scale, grid.Box.Y * scale, grid.Width, grid.Height);
        return
        [
            .. frame.Zip(fused, (was, now) =>
                was.Paste(was.Crop(box).Map(now, share, (a, b, w) => MulAdd(b - a, w, a)), box.X, box.Y)
            ),
        ];
    }

    private static Plane[] Alone(
        MaskedImage image,
        SourceFrame own,
        Box region,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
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
        var settings = new MixSettings(own.Confidence, 1, [ObjectSolver.Window(thing.Objects[0], image.Bounds)]);
        return Handover.Mixed(image, solved, thing, settings, options, cancellation) ?? image.Unmended;
    }
}
