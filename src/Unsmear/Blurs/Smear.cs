namespace Unsmear.Blurs;

/// <summary>The distance moved during the exposure, in the picture's own axes: x to the right and y down.</summary>
internal readonly record struct Smear(double X, double Y)
{
    public double Length => Math.Sqrt(Dot(this));

    /// <summary>Degrees anticlockwise on screen, from 0 up to 180.</summary>
    public double Angle => Limits.CheckedAngle(double.Atan2Pi(-Y, X) * 180);

    public static Smear operator *(Smear smear, double factor) => new(smear.X * factor, smear.Y * factor);

    public static Smear operator +(Smear a, Smear b) => new(a.X + b.X, a.Y + b.Y);

    public static Smear operator -(Smear a, Smear b) => new(a.X - b.X, a.Y - b.Y);

    public static Smear Of(double length, double angle) =>
        new(length * double.CosPi(angle / 180), -length * double.SinPi(angle / 180));

    public double Dot(Smear other) => (X * other.X) + (Y * other.Y);

    /// <summary>This smear or its reverse, whichever points more as the other does.</summary>
    public Smear Like(Smear other) => Dot(other) < 0 ? this * -1 : this;

    /// <summary>The distance between the ends of two smears; a smear and its reverse are the same.</summary>
    public double DistanceTo(Smear other) => Math.Min((this - other).Length, (this + other).Length);

    /// <summary>The line, rounded far below what can be measured so that its JSON is short and loses nothing.</summary>
    public LineBlur ToBlur() => new(Math.Round(Math.Min(Length, Limits.BlurSize), 3), Math.Round(Angle, 3));
}
