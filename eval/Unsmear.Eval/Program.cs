using System.Globalization;
using Unsmear;
using Unsmear.Eval;
using Unsmear.Training.Scenery;

try
{
    string? table = args switch
    {
        [("tuning" or "unseen") and var set, var photos, .. var rest] when NumberOf(rest, 120) is { } count =>
            Simulated.Table(new PhotoFolder(photos), set == "unseen", count),
        ["kodak", var folder, .. var rest] when NumberOf(rest, 1) is { } seed => Kodak.Table(folder, seed),
        [("shake" or "tangles" or "streets") and var set, var folder] => Pairs.Table(set, folder),
        ["plates", var folder, var recogniser] => Plates.Table(folder, recogniser),
        ["codes", var folder] => Codes.Table(folder),
        _ => null,
    };
    if (table is null)
    {
        Console.Error.WriteLine("Usage: Unsmear.Eval tuning|unseen PHOTOS [COUNT]");
        Console.Error.WriteLine("       Unsmear.Eval kodak FOLDER [SEED]");
        Console.Error.WriteLine("       Unsmear.Eval shake|tangles|streets|codes FOLDER");
        Console.Error.WriteLine("       Unsmear.Eval plates FOLDER RECOGNISER");
        return 2;
    }

    Console.WriteLine(table);
    return 0;
}
catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

static int? NumberOf(string[] words, int usual) =>
    words switch
    {
        [] => usual,
        [string word] when int.TryParse(word, CultureInfo.InvariantCulture, out int count) && count > 0 => count,
        _ => null,
    };
