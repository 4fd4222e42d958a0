namespace Unsmear.Benchmarks.Commands;

/// <summary>Moving things in a video frame, beside a uniform smear and no smear in the same frame.</summary>
internal static class TrafficTrials
{
    public static void Run(Trial trial)
    {
        Picture scene = Scene.Leaves(1956, 1116, channels: 3),
            view = scene.Crop(new Box(18, 18, 1920, 1080));
        (string Name, Picture Frame)[] frames =
        [
            ("sharp", Camera.Noisy(view, 0.004)),
            ("uniform", Camera.Take(scene, Camera.Straight(25, 10), 25, 0.004, linearLight: true).Blurred),
            (
                "cars",
                Street
                    .Take(
                        view,
                        new Car(new Box(150, 600, 480, 200), 28, 0),
                        new Car(new Box(850, 420, 300, 130), 17, 8),
                        new Car(new Box(1450, 300, 160, 70), 9, 170)
                    )
                    .Blurred
            ),
            ("train", Street.Take(view, new Car(new Box(40, 280, 1840, 720), 6, 0)).Blurred),
        ];
        foreach ((string name, Picture frame) in frames)
        {
            string line = $"$unsmear restore {trial.Save($"{name}.jpg", frame)} --overwrite";
            Cost best = Enumerable.Range(0, 3).Select(_ => trial.Time(line)).MinBy(cost => cost.Seconds);
            Console.WriteLine($"1920x1080 in colour, {name}: {best}. {best.Errors}");
        }
    }
}
