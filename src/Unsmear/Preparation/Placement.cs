namespace Unsmear.Preparation;

/// <summary>
/// Takes a position along one axis into another picture. Positions count from the edge of the first pixel.
/// </summary>
internal readonly record struct Stretch(double Factor, double Start)
{
    public Stretch Inverse => new(1 / Factor, -Start / Factor);

    public double Of(double position) => (position * Factor) + Start;

    public Stretch Then(Stretch next) => new(Factor * next.Factor, next.Of(Start));
}

/// <summary>Where one picture lies in another.</summary>
internal readonly record struct Placement(Stretch Across, Stretch Down)
{
    public static Placement Same { get; } = new(new Stretch(1, 0), new Stretch(1, 0));

    public Placement Inverse => new(Across.Inverse, Down.Inverse);

    public bool KeepsSize => Across.Factor == 1 && Down.Factor == 1;

    /// <summary>The factor for a length that has no direction.</summary>
    public double Factor => Math.Sqrt(Across.Factor * Down.Factor);

    public Placement Then(Placement next) => new(Across.Then(next.Across), Down.Then(next.Down));

    public Blurs.Smear Of(Blurs.Smear smear) => new(smear.X * Across.Factor, smear.Y * Down.Factor);

    public (int X, int Y) Of((int X, int Y) corner) =>
        ((int)Math.Round(Across.Of(corner.X)), (int)Math.Round(Down.Of(corner.Y)));

    public Box Of(Box box)
    {
        ((int left, int top), (int right, int bottom)) = (Of((box.X, box.Y)), Of((box.Right, box.Bottom)));
        return new Box(left, top, right - left, bottom - top);
    }
}
