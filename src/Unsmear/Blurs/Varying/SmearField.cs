namespace Unsmear.Blurs;

/// <summary>Each pixel's smear, across and down.</summary>
internal sealed record SmearField(Plane X, Plane Y)
{
    /// <summary>
    /// What all paths share: at a time t from −½ to ½, a place has moved by its smear·t + bend·(t² − 1/12).
    /// </summary>
    public Smear Bend { get; init; }

    /// <summary>How far light spreads anywhere, across and down.</summary>
    public (double X, double Y) Reach =>
        (
            (X.Map(Lane.Abs).Range().Greatest / 2) + (Math.Abs(Bend.X) / 6),
            (Y.Map(Lane.Abs).Range().Greatest / 2) + (Math.Abs(Bend.Y) / 6)
        );

    public Plane Lengths => X.Map(Y, (x, y) => Lane.Sqrt((x * x) + (y * y)));

    public Smear this[int x, int y] => new(X[x, y], Y[x, y]);

    public static SmearField Along(double angle, Plane lengths)
    {
        var unit = Smear.Of(1, angle);
        return new SmearField(
            lengths.Map(length => length * (float)unit.X),
            lengths.Map(length => length * (float)unit.Y)
        );
    }
}
