namespace Unsmear.Numerics;

/// <summary>
/// The rows at the start and the end of a periodic canvas. A kernel lies there alone, so the rest need no transform.
/// </summary>
internal readonly record struct EndRows(int Leading, int Trailing)
{
    /// <summary>The rows that lie at most this far from the first.</summary>
    public static EndRows Within(int reach) => new(reach + 1, reach);

    /// <summary>Whether a band of sixteen rows holds any of them.</summary>
    public bool Touch(int band, int height) =>
        band * Lane.Count < Leading || (Trailing > 0 && (band + 1) * Lane.Count > height - Trailing);
}
