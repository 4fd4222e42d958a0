using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;

namespace Unsmear.Estimation;

/// <summary>Checks the boxes with which a user points at the blur.</summary>
internal static class Pointing
{
    // Smoothing by 2 px leaves a seventh of white noise, so detail must stand clear of that.
    private const double LeastDetail = 0.3;

    private const int SmallestTrailBox = 5;

    /// <summary>The part of the picture in a box to measure.</summary>
    /// <exception cref="UnsmearException">The box is outside the picture, too small, or blank.</exception>
    public static MaskedImage Measurable(MaskedImage image, Box box)
    {
        CheckInside(image, box, "to measure", SpectrumSet.SmallestSide);
        MaskedImage part = image.Crop(box);
        double detail = part.Grey.Gaussian(2).Map(part.Grey.Gaussian(6), (near, around) => near - around).Deviation();
        return detail > LeastDetail * Math.Max(Grain.Noise(part.Grey), 2 * part.Rounding)
            ? part
            : throw new UnsmearException(
                ErrorCode.NothingFound,
                $"The box {box} holds nothing to measure; choose a part with edges or print in it."
            );
    }

    /// <exception cref="UnsmearException">
    /// The box is outside the picture, or no kernel could be cut from one of its size.
    /// </exception>
    public static void CheckTrail(MaskedImage image, Box box)
    {
        CheckInside(image, box, "around the trail", SmallestTrailBox);
        if (Math.Max(box.Width, box.Height) > Limits.KernelSide / 2)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {box} is too large for a trail; its sides may be at most {Limits.KernelSide / 2} pixels."
            );
        }
    }

    private static void CheckInside(MaskedImage image, Box box, string purpose, int smallestSide)
    {
        if (!image.Bounds.Contains(box))
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {purpose}, {box}, is not inside the picture, "
                    + $"which is {image.Bounds.Width}x{image.Bounds.Height}."
            );
        }

        if (Math.Min(box.Width, box.Height) < smallestSide)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {purpose}, {box}, is too small; it needs {smallestSide} pixels a side."
            );
        }
    }
}
