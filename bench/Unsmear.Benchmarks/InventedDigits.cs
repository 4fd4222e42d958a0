namespace Unsmear.Benchmarks;

/// <summary>Counts the digits that each prior makes crisp where the data has lost them, or never had any.</summary>
internal static class InventedDigits
{
    private const int Plates = 300,
        Empties = 100;

    public static void Count()
    {
        (string Name, RestoreOptions Asked)[] ways =
        [
            ("--prior classic", new() { Prior = Prior.Classic }),
            ("--subject scene", new() { Subject = Subject.Scene }),
            ("default", new()),
            ("--subject text", new() { Subject = Subject.Text }),
        ];
        foreach ((string name, RestoreOptions asked) in ways)
        {
            (int Right, int Wrong)[] read =
            [
                .. Enumerable.Range(1, Plates).Select(seed => LostPlates.Read(seed, asked)),
            ];
            int blank = Enumerable.Range(1, Empties).Sum(seed => LostPlates.Read(seed, asked, isBlank: true).Wrong),
                noise = Enumerable.Range(1, Empties).Sum(seed => LostPlates.InNoise(seed, asked));
            Console.WriteLine(
                $"{name}: of {Plates * LostPlates.Digits} digits, {read.Sum(each => each.Right)} crisp and right, "
                    + $"{read.Sum(each => each.Wrong)} crisp and wrong; {blank} on {Empties} blank plates; "
                    + $"{noise} in {Empties} pictures of noise."
            );
        }
    }
}
