namespace Unsmear.Benchmarks.Commands;

/// <summary>Batches on one machine, beside a plain copy of the same files.</summary>
internal static class FolderTrials
{
    public const string TinyOptions = "--length 3 --angle 0 --quality fast",
        FullOptions = "--length 50 --angle 0 --quality fast";

    public static Picture Tiny => Trial.Smeared(16, 8, 3);

    public static Picture Full => Trial.Smeared(2048, 1024, 50);

    public static void Million(Trial trial)
    {
        foreach (int count in (int[])[100_000, 1_000_000])
        {
            trial.Frames($"in{count}", Tiny, count);
            string restore = $"$unsmear restore in{count} -o out{count} {TinyOptions}";
            Console.WriteLine($"{count} frames of 16x8: {trial.Time(restore)}; again, all done: {trial.Time(restore)}");
            trial.Time($"rm -r out{count}");
            Console.WriteLine($"cp: {trial.Time($"cp -r in{count} out{count}")}");
            trial.Time($"rm -r in{count} out{count}");
        }
    }

    public static void Rate(Trial trial)
    {
        Picture frame = Full;
        (int Count, string Options)[] runs =
        [
            (3000, FullOptions),
            (320, "--quality fast --sequence"),
            (64, "--length 50 --angle 0"),
            (64, ""),
        ];
        foreach ((int index, (int count, string options)) in runs.Index())
        {
            trial.Frames($"in{index}", frame, count);
            Cost cost = trial.Time($"$unsmear restore in{index} -o out{index} {options}");
            trial.Time("sync");
            Cost copy = trial.Time($"cp -r in{index} copy{index}");
            Console.WriteLine(
                $"{count} frames of 2048x1024, '{options}': {count / cost.Seconds:0.0} a second, "
                    + $"{cost.Seconds / count * 1e6 / 3600:0.0} h a million, {cost.Megabytes:0} MB; cp: "
                    + $"{count / copy.Seconds:0} a second"
            );
        }
    }
}
