namespace Unsmear.Benchmarks.Commands;

/// <summary>What each quality and prior costs, in turn, on one picture whose blur is not stated.</summary>
internal static class QualityTrials
{
    private const int Runs = 4;

    private static readonly string[] Options =
    [
        "--quality fast",
        "--prior classic",
        "",
        "--quality best --prior classic",
        "--quality best",
    ];

    public static void Run(Trial trial)
    {
        string photo = trial.Save("photo.png", Trial.Smeared(2048, 1024, 30));
        var costs = Enumerable
            .Range(0, Runs * Options.Length)
            .Select(run => Options[run % Options.Length])
            .ToLookup(options => options, options => trial.Time($"$unsmear restore {photo} --overwrite {options}"));
        foreach (var same in costs)
        {
            Console.WriteLine($"2048x1024, '{same.Key}': {same.MinBy(cost => cost.Seconds)}");
        }
    }
}
