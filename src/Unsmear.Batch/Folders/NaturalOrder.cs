namespace Unsmear.Batch.Folders;

/// <summary>Orders names as a camera counts, with frame 9 before frame 10, and the same in every locale.</summary>
internal static class NaturalOrder
{
    public static int Compare(string a, string b)
    {
        int same = a.AsSpan().CommonPrefixLength(b),
            digitsOfA = DigitsFrom(a, same),
            digitsOfB = DigitsFrom(b, same);
        bool inNumber = (digitsOfA > 0 && digitsOfB > 0) || (same > 0 && char.IsAsciiDigit(a[same - 1]));
        return inNumber && digitsOfA != digitsOfB ? digitsOfA - digitsOfB : string.CompareOrdinal(a, b);
    }

    private static int DigitsFrom(string name, int start) =>
        name.AsSpan(start).IndexOfAnyExceptInRange('0', '9') is >= 0 and int count ? count : name.Length - start;
}
