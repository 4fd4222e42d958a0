using Unsmear.Blurs;

namespace Unsmear.Fusion;

/// <summary>The way of some frames through the stages, up to the rows that are to be solved.</summary>
internal sealed class Fusing
{
    // Fusing must promise this many dB over the still's own frame.
    private const double LeastGain = 0.15;

    // A frame that is trusted in less than this share of what the others agree on is left out.
    private const double LeastTrusted = 0.4;

    private readonly Footage footage;
    private readonly AlignedFrames aligned;
    private readonly FuseOptions options;
    private readonly JointRefinement? found;
    private readonly Rows? rows;
    private readonly SourceFrame[] sources;

    public Fusing(
        Footage footage,
        int start,
        FuseOptions options,
        Action<double> progress,
        CancellationToken cancellation
    )
    {
        (this.footage, this.options, aligned) = (
            footage,
            options,
            AlignedFrames.Of(footage, start, options, cancellation)
        );
        progress(0.15);
        sources = aligned.Sources;
        if (sources.All(source => source.Frame == Own.Frame))
        {
            return;
        }

        sources = FrameBlurs.Find(sources, aligned.Region, options, cancellation);
        progress(0.4);
        int room = 12 + (int)Own.Blur.Typical.Length;
        Box area = aligned.Region?.Grown(room, room).Within(Own.Image.Bounds) ?? Own.Image.Bounds;
        found = JointRefinement.Of(sources, aligned.Reference, area, aligned.Region, cancellation);
        sources = found.Sources;
        Plane shared = found.Agreement.Support.Map(JointRefinement.Focus(found.Lattice, aligned.Region), Lane.Min);
        int[] used =
        [
            .. Enumerable
                .Range(0, sources.Length)
                .Where(i =>
                    i == aligned.Reference
                    || found.Agreement.Masks[i].MeanProduct(shared) > LeastTrusted * shared.Mean()
                ),
        ];
        rows = new Rows(found, used, aligned.Reference, aligned.Region);
        IsWorthwhile =
            used.Any(i => sources[i].Frame != Own.Frame)
            && (options.Scale > 1 || ExpectedGain.Gain(rows, Own, new Lattice(area, 1)) > LeastGain);
        progress(0.6);
    }

    /// <summary>Whether the frames together promise more than the still's own.</summary>
    public bool IsWorthwhile { get; }

    /// <summary>The still's own frame.</summary>
    public SourceFrame Own => sources[aligned.Reference];

    /// <summary>The thing's box in the still's frame.</summary>
    public Box? Region => aligned.Region?.Moved(footage.Photo.X, footage.Photo.Y);

    public bool LinearLight => rows!.LinearLight;

    /// <summary>The still's colours.</summary>
    /// <param name="frame">Its own frame, from which the bars are kept.</param>
    /// <param name="progress">Told the share of the solving that is done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Plane[] Solve(Picture frame, Action<double> progress, CancellationToken cancellation)
    {
        // Frames that share a smear share its gaps, which only the patch prior fills. One row, or one thing, can afford
        // it.
        bool needsPatches =
            options.Quality == Quality.Balanced && (rows!.All.Length == 1 || aligned.Region is not null);
        FuseOptions solving = needsPatches ? options with { Quality = Quality.Best } : options;
        Plane[] photo = JointSolver.Solve(rows!, Own.Image, found!.Lattice.Box, solving, progress, cancellation);
        photo = aligned.Region is { } region
            ? Composite.OfThing(photo, found, Own, region, options, cancellation)
            : photo;
        (int scale, float white) = (options.Scale, Own.Image.White);
        return
        [
            .. frame.Colours.Zip(photo, (outer, inner) =>
                Composite
                    .Enlarged(outer, scale)
                    .Clone()
                    .Paste(inner.Map(v => v * white), footage.Photo.X * scale, footage.Photo.Y * scale)
            ),
        ];
    }

    /// <summary>The part of each of these frames.</summary>
    public FusedFrame[] Parts(IEnumerable<int> numbers)
    {
        var weights = new double[sources.Length];
        foreach (Row row in rows?.All ?? [])
        {
            Array.ForEach(row.Members, source =>
                weights[source] = rows!.ShareOf(row) / row.Members.Length * (rows.CoverOf(source) + 1e-9)
            );
        }

        return
        [
            .. numbers.Select(number =>
            {
                if (aligned.LeftOut.TryGetValue(number, out Omission reason))
                {
                    return new FusedFrame(number, 0) { LeftOut = reason };
                }

                int[] own = [.. Enumerable.Range(0, sources.Length).Where(i => sources[i].Frame == number)];
                double weight =
                    IsWorthwhile ? own.Sum(i => weights[i]) / weights.Sum()
                    : number == Own.Frame ? 1
                    : 0;
                return new FusedFrame(number, Math.Round(weight, 4))
                {
                    Motion = MotionOf(sources[own[0]].Map),
                    Blur = rows is null ? null : sources[own[0]].Blur,
                    LeftOut =
                        weight > 0 ? null
                        : own.Any(i => weights[i] > 0) ? Omission.AddsNothing
                        : Omission.Disagrees,
                };
            }),
        ];
    }

    private FrameMotion MotionOf(Homography inPhoto)
    {
        var outward = Homography.OfGrid(footage.Photo, 1);
        (Homography map, Smear middle) = (
            outward.Inverse.Then(inPhoto).Then(outward),
            (Region ?? footage.Photo).Middle
        );
        Smear shift = map.Of(middle) - middle;
        return new FrameMotion(
            Rounded(shift.X, 2),
            Rounded(shift.Y, 2),
            Rounded(map.ScaleAt(middle), 4),
            Rounded(map.TurnAt(middle), 2),
            [.. map.Matrix.Select(value => Rounded(value, 10))]
        );

        // Adding zero drops the sign of a negative zero.
        static double Rounded(double value, int digits) => Math.Round(value, digits) + 0.0;
    }
}
