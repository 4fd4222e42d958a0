using Unsmear.Imaging;

namespace Unsmear.Preparation;

/// <summary>The picture at one stage of its unwrapping, with white as 1.</summary>
/// <param name="Colours">One plane or three.</param>
/// <param name="Seen">1 where a pixel belongs to the exposure; null if all do.</param>
/// <param name="IsHasty">
/// Whether the picture is one of a fast stream, so that only a few of its lines may be looked at.
/// </param>
internal sealed record Sheet(Plane[] Colours, Plane? Seen, bool IsHasty)
{
    /// <summary>One step of an 8-bit file.</summary>
    public const float Level = 1 / 255f;

    public Box Bounds => Colours[0].Bounds;

    /// <summary>The green, or the grey: nearly the luma, at no cost.</summary>
    public Plane Main => Colours[Colours.Length / 2];

    /// <summary>The rough deviation of the noise.</summary>
    public float Noise { get; init; }

    /// <summary>
    /// 0 where a value is only a good guess, which the search may use and the solver may not; null if none is.
    /// </summary>
    public Plane? Known { get; init; }

    /// <summary>The largest difference of any colour between two pixels.</summary>
    public float Difference(int x, int y, int otherX, int otherY)
    {
        float most = 0;
        foreach (Plane colour in Colours)
        {
            Span<float> all = colour.Floats;
            most = float.MaxNative(
                most,
                Math.Abs(all[(y * colour.Stride) + x] - all[(otherY * colour.Stride) + otherX])
            );
        }

        return most;
    }

    /// <summary>A sheet of other pixels.</summary>
    public Sheet With(Plane[] colours, Plane? seen) =>
        new(colours, seen, IsHasty) { Noise = Grain.Noise(colours[colours.Length / 2]) };

    public Sheet Crop(Box box) =>
        box == Bounds ? this : With(Array.ConvertAll(Colours, colour => colour.Crop(box)), Seen?.Crop(box));
}
