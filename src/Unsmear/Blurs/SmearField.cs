namespace Unsmear.Blurs;

/// <summary>Each pixel's smear, across and down.</summary>
internal sealed record SmearField(Plane X, Plane Y)
{
    public Plane Lengths => X.Map(Y, (x, y) => Lane.Sqrt((x * x) + (y * y)));

    public Smear this[int x, int y] => new(X[x, y], Y[x, y]);

    public static SmearField Along(double angle, Plane lengths)
    {
        var unit = Smear.Of(1, angle);
        return new SmearField(lengths.Map(length => length * (float)unit.X), lengths.Map(length => length * (float)unit.Y));
    }
}
