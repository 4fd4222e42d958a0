namespace Unsmear.Benchmarks.Commands;

/// <summary>Clips beside ffmpeg alone, and fusing beside restoring each frame. They need ffmpeg.</summary>
internal static class ClipTrials
{
    private const string Stated = "--length 16 --angle 0 --quality fast --overwrite";

    public static void Rate(Trial trial)
    {
        trial.Save("scene.png", Trial.Smeared(1920 + 1200, 1080, 16, channels: 3));
        foreach (int count in (int[])[40, 400])
        {
            Make(trial, "scene.png", "crop=1920:1080:mod(n*20\\,1200):0", count, "clip.mp4");
            (Cost alone, Cost ours) = (
                trial.Time("ffmpeg -v error -y -i clip.mp4 -crf 14 copy.mp4"),
                trial.Time($"$unsmear restore clip.mp4 {Stated}")
            );
            Console.WriteLine(
                $"{count} frames of 1920x1080: ffmpeg alone {alone}; restored {ours}; "
                    + $"{alone.Seconds / ours.Seconds:P0} of its rate."
            );
        }
    }

    public static void Fusing(Trial trial)
    {
        trial.Save("scene.png", Trial.Smeared(640 + 200, 360 + 20, 12, channels: 3));
        Make(trial, "scene.png", "crop=640:360:mod(n*20\\,200):mod(n\\,7)", 90, "belt.mp4");
        Shot[] hand = Film.Moving(
            Scene.Leaves(720, 440, channels: 3),
            new Box(40, 40, 640, 360),
            9,
            i => (15 * Math.Sin(2.0 * i), 12 * Math.Cos(3.1 * i)),
            i => (12 + i, 41 * i)
        );
        hand.Index().ToList().ForEach(each => trial.Save($"hand{each.Index}.png", each.Item.Blurred));
        trial.Time(
            "ffmpeg -v error -stream_loop 9 -i hand%d.png -vf noise=c0s=5:c0f=t -crf 18 -pix_fmt yuv420p hand.mp4"
        );
        foreach (string name in (string[])["belt", "hand"])
        {
            Directory.CreateDirectory(Path.Join(trial.Folder, name));
            trial.Time($"ffmpeg -v error -i {name}.mp4 -frames 9 {name}/%d.png");
            Cost singly = Best(() => trial.Time($"$unsmear restore {name} -o {name}{Random.Shared.Next()}"));
            Cost nine = Best(() => Fused(9)),
                ninety = Fused(90);
            Console.WriteLine(
                $"640x360, {name}: nine frames singly {singly}; fused {nine}, "
                    + $"{nine.Seconds / singly.Seconds:0.00} times; "
                    + $"ninety fused {ninety}, {ninety.Seconds / nine.Seconds:0.0} times the nine."
            );

            Cost Fused(int count) => trial.Time($"$unsmear fuse {name}.mp4 --frames 1-{count} --frame 5 --overwrite");
        }

        static Cost Best(Func<Cost> run) => Enumerable.Range(0, 3).Select(_ => run()).MinBy(cost => cost.Seconds);
    }

    public static void Ranking(Trial trial)
    {
        trial.Save("scene.png", Trial.Smeared(1920 + 1200, 1080, 9, channels: 3));
        Make(trial, "scene.png", "crop=1920:1080:mod(n*20\\,1200):0", 300, "clip.mp4");
        (Cost alone, Cost ours) = (
            trial.Time("ffmpeg -v error -i clip.mp4 -f null -"),
            trial.Time("$unsmear rank clip.mp4 > ranks.txt")
        );
        Console.WriteLine(
            $"300 frames of 1920x1080: decoded by ffmpeg {alone}; ranked {ours}, "
                + $"{ours.Seconds / alone.Seconds:0.0} times."
        );
    }

    public static void Bursts(Trial trial)
    {
        foreach ((int width, int height) in ((int, int)[])[(864, 576), (4000, 3000)])
        {
            string name = $"burst{width}";
            Directory.CreateDirectory(Path.Join(trial.Folder, name));
            Picture scene = Scene.Leaves(width + 80, height + 80, channels: 3);
            for (int i = 0; i < 10; i++)
            {
                Picture blurred = Simulator.Simulate(scene, new SimulateOptions(new LineBlur(8 + i, 41 * i)));
                trial.Save(
                    $"{name}/{i}.jpg",
                    Camera.Noisy(blurred.Crop(new Box(3 * i, 5 * (i % 4), width, height)), 0.01, i)
                );
            }

            Cost alone = trial.Time($"ffmpeg -v error -i {name}/%d.jpg -f null -"),
                ours = trial.Time($"$unsmear fuse {name} -o {name}.jpg");
            Console.WriteLine($"Ten frames of {width}x{height}: decoded by ffmpeg {alone}; fused {ours}.");
        }
    }

    private static void Make(Trial trial, string scene, string crop, int count, string name) =>
        trial.Time(
            $"ffmpeg -v error -y -i {scene} -vf 'loop=-1:1,{crop},format=yuv420p,noise=c0s=5:c0f=t' -frames "
                + $"{count} -preset veryfast -crf 18 {name}"
        );
}
