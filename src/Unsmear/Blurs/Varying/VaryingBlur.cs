using Unsmear.Blurs;

namespace Unsmear;

/// <summary>
/// A straight smear that differs across the picture: each pixel is the mean of the scene along its own smear.
/// </summary>
public abstract record VaryingBlur : Blur
{
    private protected VaryingBlur() { }

    /// <summary>A typical length, in pixels.</summary>
    public double Length => Math.Round(Typical.Length, 2);

    /// <summary>The direction of the smear, or a typical one, in degrees from 0 up to 180.</summary>
    public virtual double Angle => Math.Round(Typical.Angle, 2) % 180;

    /// <inheritdoc/>
    public override BlurKind Kind => BlurKind.Varying;

    /// <summary>How far light spreads anywhere in the picture, across and down.</summary>
    internal abstract (double X, double Y) Reach { get; }

    /// <summary>Each pixel's smear within a box of the picture.</summary>
    internal abstract SmearField Field(Box box);

    /// <summary>The smear at the picture's pixel that is nearest to a place.</summary>
    internal Smear SmearAt(Smear place, Box picture) =>
        Field(new Box(Math.Min((int)place.X, picture.Width - 1), Math.Min((int)place.Y, picture.Height - 1), 1, 1))[
            0,
            0
        ];

    private protected static (double X, double Y) ReachOf(double length, double angle) =>
        (Math.Abs(Smear.Of(length, angle).X) / 2, Math.Abs(Smear.Of(length, angle).Y) / 2);
}
