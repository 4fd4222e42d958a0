namespace Unsmear;

/// <summary>The names by which users know the values of an enumeration.</summary>
internal static class Names
{
    /// <summary>Lower case with hyphens: <c>Tikhonov2D</c> is <c>tikhonov-2d</c>.</summary>
    public static string Of(Enum value)
    {
        string name = value.ToString();
        return string.Concat(name.Select((c, i) => (i > 0 && char.IsLower(name[i - 1]) && !char.IsLower(c) ? "-" : "") + char.ToLowerInvariant(c)));
    }
}
