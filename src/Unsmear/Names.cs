using System.Collections.Concurrent;
using System.Text;

namespace Unsmear;

/// <summary>The names by which users know the values of an enumeration.</summary>
internal static class Names
{
    private static readonly ConcurrentDictionary<Enum, string> Known = new();

    /// <summary>Lower case with hyphens: <c>Tikhonov2D</c> is <c>tikhonov-2d</c>.</summary>
    public static string Of(Enum value) => Known.GetOrAdd(value, static each =>
        {
            (string name, var words) = (each.ToString(), new StringBuilder());
            for (int i = 0; i < name.Length; i++)
            {
                words
                    .Append(i > 0 && char.IsLower(name[i - 1]) && !char.IsLower(name[i]) ? "-" : "")
                    .Append(char.ToLowerInvariant(name[i]));
            }

            return words.ToString();
        });

    public static string All<T>(string separator)
        where T : struct, Enum => string.Join(separator, ValuesOf<T>().Select(Of));

    public static T? Parse<T>(string name)
        where T : struct, Enum =>
        (T?)ValuesOf<T>().FirstOrDefault(value => Of(value).Equals(name, StringComparison.OrdinalIgnoreCase));

    private static IEnumerable<Enum> ValuesOf<T>()
        where T : struct, Enum => Enum.GetValues<T>().Cast<Enum>();
}
