namespace Unsmear;

/// <summary>The largest inputs that are accepted.</summary>
public static class Limits
{
    /// <summary>The longest smear and the widest disc, in pixels.</summary>
    public static double BlurSize => 1000;

    /// <summary>The longest side of a kernel, in pixels.</summary>
    public static int KernelSide => 1025;

    internal static double CheckedSize(double size, string what) =>
        size >= 0 && size <= BlurSize
            ? size
            : throw new UnsmearException(
                FormattableString.Invariant($"The {what} must be from 0 to {BlurSize} pixels, not {size}.")
            );

    /// <summary>The same direction, from 0 up to 180 degrees.</summary>
    internal static double CheckedAngle(double degrees) =>
        double.IsFinite(degrees)
            ? (degrees is >= 0 and < 180 ? degrees + 0.0 : ((degrees % 180) + 180) % 180)
            : throw new UnsmearException("The angle must be a finite number of degrees.");
}
