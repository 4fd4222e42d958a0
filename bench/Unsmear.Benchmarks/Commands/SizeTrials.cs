namespace Unsmear.Benchmarks.Commands;

/// <summary>The largest pictures, and input past the limits.</summary>
internal static class SizeTrials
{
    public static void Large(Trial trial)
    {
        foreach ((int width, int height) in ((int, int)[])[(4000, 3000), (6000, 4000), (16320, 12240)])
        {
            string photo = trial.Save($"{width}.jpg", Trial.Smeared(width, height, 30, channels: 3));
            GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            Console.WriteLine(
                $"{width}x{height} colour JPEG, told nothing: {trial.Time($"$unsmear restore {photo}")}; "
                    + $"only read and written: {trial.Time($"$unsmear restore {photo} --length 0 --overwrite")}"
            );
        }
    }

    public static void Refusals(Trial trial)
    {
        byte[] bmp = File.ReadAllBytes(trial.Save("small.bmp", Scene.Leaves(64, 64))),
            jpeg = File.ReadAllBytes(trial.Save("small.jpg", Scene.Leaves(64, 64)));
        (bmp[19], bmp[23]) = (0xF0, 0xF0);
        int frame = jpeg.AsSpan().IndexOf((byte[])[0xFF, 0xC0]) is >= 0 and int baseline
            ? baseline
            : jpeg.AsSpan().IndexOf((byte[])[0xFF, 0xC2]);
        (jpeg[frame + 5], jpeg[frame + 7]) = (0xF0, 0xF0);
        (string Name, byte[] Bytes, string Arguments)[] inputs =
        [
            ("huge.bmp", bmp, ""),
            ("huge.jpg", jpeg, ""),
            ("huge.pgm", "P5 100000 100000 255\n"u8.ToArray(), ""),
            ("deep.json", [.. Enumerable.Repeat((byte)'[', 1_000_000)], "small.bmp --blur"),
            ("long.csv", new byte[100_000_000], "small.bmp --speed-profile"),
        ];
        foreach ((string name, byte[] bytes, string arguments) in inputs)
        {
            File.WriteAllBytes(Path.Join(trial.Folder, name), bytes);
            Cost cost = trial.Time($"DOTNET_GCHeapHardLimit=0x40000000 $unsmear restore {arguments} {name}", status: 1);
            Console.WriteLine($"{cost}: {cost.Errors}");
        }
    }
}
