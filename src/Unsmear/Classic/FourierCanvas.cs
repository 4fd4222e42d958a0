using Unsmear.Blurs;
using Unsmear.Fidelity;

namespace Unsmear.Classic;

/// <summary>Makes a blurred picture periodic, as the Fourier methods assume, in the way that suits its edges.</summary>
internal static class FourierCanvas
{
    /// <summary>
    /// The picture in the top left corner of a periodic canvas. With <paramref name="rowsOnly"/>, its height stays.
    /// </summary>
    public static Plane Of(Plane data, FramedBlur blur, bool rowsOnly)
    {
        (int width, int height) = (Period(blur.Across), rowsOnly ? data.Height : Period(blur.Down));
        return blur.Edges switch
        {
            Edges.Periodic => data.Clone(),
            Edges.Mirror => data.MirroredWindow(0, 0, width, height),
            Edges.Diffused or Edges.Zero => new Plane(width, height).Paste(data, 0, 0),
            _ => Observation.Bridged(data, data.Bounds, width, height),
        };
    }

    /// <summary>The scene's part of a restored canvas.</summary>
    public static Plane Scene(Plane canvas, FramedBlur blur) =>
        canvas.WrappedWindow(
            blur.Across.SceneStart - blur.Across.Before,
            blur.Down.SceneStart - blur.Down.Before,
            blur.Across.Scene,
            blur.Down.Scene
        );

    /// <summary>H* / (|H|² + α·ω²ᵖ), given ω² in radians a pixel.</summary>
    public static ComplexLanes Tikhonov(ComplexLanes response, Lanes omegaSquared, float alpha, int order)
    {
        Lanes penalty = Lane.Of(alpha);
        for (int power = 0; power < order; power++)
        {
            penalty *= omegaSquared;
        }

        return response.Conjugate * (Lanes.One / (response.Power + penalty + Lane.Of(1e-20f)));
    }

    private static int Period(EdgeAxis axis)
    {
        if (axis.Edges is Edges.Periodic or Edges.Mirror)
        {
            return axis.Edges == Edges.Mirror ? 2 * axis.Data : axis.Data;
        }

        // A period that shares a factor with the number of samples puts frequencies exactly on the zeros, and loses
        // them.
        int least = axis.Data + (2 * axis.Extent),
            good = FftSize.AtLeast(least + 8, 2);
        return axis.Edges != Edges.Diffused || axis.Extent == 0
            ? good
            : Enumerable
                .Range(least, int.MaxValue - least)
                .First(period =>
                    (FftSize.IsGood(period) || period > 1.3 * least)
                    && System.Numerics.BigInteger.GreatestCommonDivisor(period, axis.Extent + 1).IsOne
                );
    }
}
