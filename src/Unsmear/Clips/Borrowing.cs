using Unsmear.Blurs;
using Unsmear.Fusion;
using Unsmear.Imaging;
using Unsmear.Ranking;

namespace Unsmear.Clips;

/// <summary>Restores a frame whose whole view is smeared from itself and its neighbours, as a still is fused.</summary>
/// <param name="near">The frame and its neighbours, in their order and with none missing.</param>
/// <param name="number">The frame's number.</param>
/// <param name="asked">The options.</param>
internal sealed class Borrowing(IReadOnlyList<ClipFrame> near, int number, RestoreOptions asked)
{
    /// <summary>How many frames to each side it borrows from.</summary>
    public const int Reach = 3;

    // A frame whose blur is shorter than this many pixels, or a view that moves less, is searched as a photo is.
    private const double LeastBlur = 4,
        LeastMove = 1;

    /// <summary>Whether the options leave the whole frame to the usual solver, and give it time.</summary>
    public static bool Suits(RestoreOptions options) =>
        options
            is {
                Quality: not Quality.Fast,
                Subject: not Subject.Text,
                Method: null,
                Background: null,
                Mask: null,
                EmptyScene: null,
                Measure: null,
                Fields: Fields.Auto or Fields.None,
                Mosaic: Mosaic.Auto or Mosaic.None,
                Edges: not Edges.Diffused
            };

    /// <summary>The result; null if the neighbours have nothing to give.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="wantsPixels">False if only the estimate is wanted.</param>
    /// <param name="cancellation">Stops the work.</param>
    public Restoration? Restore(Picture frame, bool wantsPixels, CancellationToken cancellation)
    {
        using Recycling scope = Recycling.Open();
        if (near.Count < 2 || BlurExtent.Of(MaskedImage.Luma(frame.Colours)) < LeastBlur)
        {
            return null;
        }

        var options = new FuseOptions
        {
            Frame = number,
            Quality = asked.Quality,
            Prior = asked.Prior,
            Strength = asked.Strength,
            Gamma = asked.Gamma,
            Fields = asked.Fields,
        };
        if (Aligned(options, cancellation) is not var (footage, aligned))
        {
            return null;
        }

        var fusing = new Fusing(aligned, options, _ => { }, cancellation);
        if (!fusing.IsWorthwhile || fusing.Own is not { Confidence: >= 0.5, Blur.Typical.Length: > LeastBlur })
        {
            return null;
        }

        Restoration result = wantsPixels
            ? Fuser.Fused(fusing, footage, frame, options, _ => { }, cancellation)
            : new Restoration(frame, Fuser.EstimateOf(fusing, footage, options));
        return result with
        {
            Picture = frame.WithColours(Array.ConvertAll(result.Picture.Colours, scope.Keep)),
            Estimate = result.Estimate with
            {
                BorrowedFrom = new FrameSet(fusing.Others.Select(other => (other, other))),
            },
        };
    }

    private (Footage, AlignedFrames)? Aligned(FuseOptions options, CancellationToken cancellation)
    {
        try
        {
            var footage = new Footage(near, number, options);
            AlignedFrames? aligned =
                footage.Fields == Fields.None ? AlignedFrames.Of(footage, number, options, cancellation) : null;
            Smear middle = footage.Sources[0].Image.Bounds.Middle;
            return aligned?.Sources.Any(source => (source.Map.Of(middle) - middle).Length > LeastMove) == true
                ? (footage, aligned)
                : null;
        }
        catch (UnsmearException)
        {
            // The frames are too small to align, or lie across cuts.
            return null;
        }
    }
}
