using System.Globalization;
using Unsmear;
using Unsmear.Eval;
using Unsmear.Training.Scenery;

try
{
    switch (args)
    {
        case [("tuning" or "unseen") and string set, string photos, .. var rest] when CountOf(rest) is { } count:
            Console.WriteLine(Simulated.Table(new PhotoFolder(photos), set == "unseen", count));
            return 0;
        case [string set, string folder] when Pairs.Sets.Contains(set):
            Console.WriteLine(Pairs.Table(set, folder));
            return 0;
        default:
            Console.Error.WriteLine("Usage: Unsmear.Eval tuning|unseen PHOTOS [COUNT]");
            Console.Error.WriteLine($"       Unsmear.Eval {string.Join('|', Pairs.Sets)} FOLDER");
            return 2;
    }
}
catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static int? CountOf(string[] words) =>
    words switch
    {
        [] => 120,
        [string word] when int.TryParse(word, CultureInfo.InvariantCulture, out int count) && count > 0 => count,
        _ => null,
    };
