namespace Unsmear.Benchmarks;

/// <summary>Counts the digits that each prior makes crisp where the data has lost them, or never had any.</summary>
internal static class InventedDigits
{
    private const int Plates = 300,
        Empties = 100;

    public static void Count()
    {
        (string Name, RestoreOptions Asked, bool IsTold)[] ways =
        [
            ("default, told nothing", new(), false),
            ("--subject text, told nothing", new() { Subject = Subject.Text }, false),
            ("default", new(), true),
            ("--subject text", new() { Subject = Subject.Text }, true),
            ("--subject scene", new() { Subject = Subject.Scene }, true),
            ("--prior classic", new() { Prior = Prior.Classic }, true),
        ];
        foreach ((string name, RestoreOptions asked, bool isTold) in ways)
        {
            (int Right, int Wrong)[] read = Each(Plates, seed => LostPlates.Read(seed, asked, isTold: isTold));
            int blank = Each(Empties, seed => LostPlates.Read(seed, asked, isBlank: true, isTold).Wrong).Sum();
            Console.WriteLine(
                $"{name}: of {Plates * LostPlates.Digits} digits, {read.Sum(each => each.Right)} crisp and right, "
                    + $"{read.Sum(each => each.Wrong)} crisp and wrong; {blank} on {Empties} blank plates."
            );
        }

        foreach ((string name, RestoreOptions asked, _) in ways.Where(way => !way.IsTold))
        {
            int digits = Each(Empties, seed => LostPlates.InNoise(seed, asked)).Sum();
            Console.WriteLine($"{name}: {digits} crisp digits in {Empties} pictures of noise.");
        }
    }

    private static T[] Each<T>(int count, Func<int, T> trial) => [.. ParallelEnumerable.Range(1, count).Select(trial)];
}
