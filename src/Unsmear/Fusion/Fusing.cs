using Unsmear.Blurs;
using Unsmear.Estimation;

namespace Unsmear.Fusion;

/// <summary>The way of some aligned frames through the stages, to one still.</summary>
internal sealed class Fusing
{
    // Fusing must promise this many dB over the still's own frame.
    private const double LeastGain = 0.15;

    // A frame is left out if it contradicts this share of a thing's fine detail, or that share of a whole view's.
    private const double AnotherThing = 0.2,
        AnotherView = 0.6;

    // Below this confidence in free PSFs, simulated bursts lost up to 6 dB without the mixer.
    private const double Checked = 0.6;

    // A thing is fused with this much around it, and with as much again as it moves, up to a limit.
    private const int Room = 20,
        MostRoom = 80;

    private readonly AlignedFrames aligned;
    private readonly FuseOptions options;
    private readonly Dictionary<int, Omission> leftOut;
    private readonly Agreement? agreement;
    private readonly Rows? rows;
    private double[] shares = [];

    public Fusing(AlignedFrames aligned, FuseOptions options, Action<double> progress, CancellationToken cancellation)
    {
        (this.aligned, this.options, leftOut) = (aligned, options, new(aligned.LeftOut));
        if (!AreSeveral(aligned.Sources))
        {
            return;
        }

        agreement = Agreement.Of(aligned, Area(aligned), cancellation);
        foreach (int way in (int[])[-1, 1])
        {
            double most = Region is null ? AnotherView : AnotherThing;
            for (int i = agreement.Reference + way; i >= 0 && i < agreement.Sources.Length; i += way)
            {
                if (agreement.Sources[i].Frame is var frame && frame != Own.Frame && agreement.Contradicted[i] > most)
                {
                    leftOut[frame] = Region is null ? Omission.Disagrees : Omission.AnotherThing;

                    // Beyond another thing, the track may be on that one, so a frame must agree more closely.
                    most = Region is null ? most : AnotherThing / 2;
                }
            }
        }

        agreement = agreement.Among(source => !leftOut.ContainsKey(source.Frame));
        progress(0.3);
        IsWorthwhile = AreSeveral(agreement.Sources);
        if (IsWorthwhile && options.Combine is Combine.Auto or Combine.Solve)
        {
            rows = new Rows(FrameBlurs.Find(agreement, Region, options, cancellation), Region);
            agreement = rows.Agreement;
            IsWorthwhile =
                options is { Scale: > 1 } or { Combine: Combine.Solve }
                || ExpectedGain.Gain(rows, Own, new Lattice(agreement.Lattice.Box, 1)) > LeastGain;
        }

        progress(0.6);
    }

    /// <summary>Whether the frames together promise more than the still's own, or the user insists on them.</summary>
    public bool IsWorthwhile { get; }

    /// <summary>The still's own frame.</summary>
    public SourceFrame Own => agreement?.Own ?? aligned.Sources[aligned.Reference];

    /// <summary>The numbers of the other frames that are used.</summary>
    public IEnumerable<int> Others =>
        (agreement?.Sources ?? []).Select(source => source.Frame).Where(frame => frame != Own.Frame);

    /// <summary>The thing's box in the still's frame.</summary>
    public Box? Region => aligned.Region;

    public bool LinearLight => rows?.LinearLight ?? false;

    /// <summary>Whether the text prior had a part in the still.</summary>
    public bool HasText { get; private set; }

    /// <summary>The way that makes most of the still.</summary>
    public Combine Way { get; private set; }

    /// <summary>The still's colours, with white as 1.</summary>
    /// <param name="footage">The frames.</param>
    /// <param name="progress">Told the share of the solving that is done.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Plane[] Still(Footage footage, Action<double> progress, CancellationToken cancellation)
    {
        var grid = new Lattice(agreement!.Lattice.Box, 1.0 / options.Scale);
        Way = rows is null ? options.Combine : Combine.Accumulate;
        (Plane[] photo, shares) = Combination.Of(agreement, grid, Way, cancellation);
        if (rows is not null)
        {
            // Frames that share a smear share its gaps, which only the patch prior fills. One row, or one thing, can
            // afford it.
            bool needsPatches = options.Quality == Quality.Balanced && (rows.All.Length == 1 || Region is not null);
            FuseOptions solving = needsPatches ? options with { Quality = Quality.Best } : options;
            Plane[] solved = JointSolver.Solve(rows, grid.Box, solving, progress, cancellation);
            double taken = options.Combine == Combine.Solve ? 1 : Handover.Blend(solved, photo, rows, grid, options);

            // Frames that share a smear agree with any wrong one, and so check it no better than one photo does.
            Plane[]? kept =
                options.Combine == Combine.Auto
                && (
                    SharesBlur(grid)
                        ? Own.Confidence < BlurEstimate.Sure
                        : Own is { Blur: PathBlur, Confidence: < Checked }
                )
                    ? Handover.Mixed(
                        Own.Image.Like.Reworked(photo, null, level: 1),
                        solved,
                        (Blur)Own.BlurOn(grid),
                        new MixSettings(Own.Confidence, 1, []),
                        options,
                        cancellation
                    )
                    : solved;
            (photo, Way) = (kept ?? photo, kept is not null && taken > 0.5 ? Combine.Solve : Combine.Accumulate);
        }

        if (FusedText.IsWanted(options, Region))
        {
            // The text prior removes a smear that all frames share far better than the solver, and any other worse.
            Box part = (Region ?? grid.Box).Moved(-grid.Box.X, -grid.Box.Y);
            HasText = FusedText.Lay(
                Own.Image.Like.Reworked(
                    SharesBlur(grid) ? Combination.Of(agreement, grid, Combine.Mean, cancellation).Colours : photo,
                    null,
                    level: 1
                ),
                photo,
                new Box(
                    part.X * options.Scale,
                    part.Y * options.Scale,
                    part.Width * options.Scale,
                    part.Height * options.Scale
                ),
                options,
                cancellation
            );
        }

        return Region is { } region
            ? Composite.OfThing(photo, footage.Unpacked(Own), agreement, region, options, cancellation)
            : photo;
    }

    /// <summary>The part that a frame had, once the still is made.</summary>
    /// <param name="number">Its number.</param>
    /// <param name="footage">The frames.</param>
    public FusedFrame PartOf(int number, Footage footage)
    {
        SourceFrame? used = agreement?.Sources.FirstOrDefault(source => source.Frame == number),
            seen = used ?? aligned.Sources.FirstOrDefault(source => source.Frame == number);
        FrameMotion? motion = seen is null ? null : MotionOf(footage.InFrames(seen.Map), footage.Photo);
        if (leftOut.TryGetValue(number, out Omission reason))
        {
            return new FusedFrame(number, 0) { LeftOut = reason, Motion = motion };
        }

        double weight =
            IsWorthwhile ? Credit(frame => frame == number) / Credit(_ => true)
            : number == Own.Frame ? 1
            : 0;
        return new FusedFrame(number, Math.Round(weight, 4))
        {
            Motion = motion,
            Blur = rows is null ? null : used!.Blur,
            LeftOut = IsWorthwhile || number == Own.Frame ? null : Omission.AddsNothing,
        };
    }

    private static bool AreSeveral(SourceFrame[] sources) => sources.Any(source => source.Frame != sources[0].Frame);

    private static Box Area(AlignedFrames aligned)
    {
        Box bounds = aligned.Sources[0].Image.Bounds;
        if (aligned.Region is not { } region)
        {
            return bounds;
        }

        SourceFrame next = aligned.Sources[aligned.Reference == 0 ? 1 : aligned.Reference - 1];
        int room = (int)Math.Min(Room + (next.Map.Of(region.Middle) - region.Middle).Length, MostRoom);
        return region.Grown(room, room).Within(bounds);
    }

    private bool SharesBlur(Lattice grid) =>
        FrameBlurs.AreShared(
            [.. agreement!.Sources.Select(source => source.BlurOn(grid) as LineBlur)],
            agreement.Reference
        );

    private double Credit(Func<int, bool> isOf) =>
        agreement!
            .Sources.Select(
                (source, i) => isOf(source.Frame) ? (shares[i] + 1e-12) * (agreement.Masks[i].Mean() + 1e-9) : 0
            )
            .Sum();

    private FrameMotion MotionOf(Homography map, Box photo)
    {
        Smear middle = (Region?.Moved(photo.X, photo.Y) ?? photo).Middle;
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
