namespace Unsmear.Scenes;

/// <summary>The frames of one take, each with its truth.</summary>
public static class Film
{
    /// <summary>A camera that sees a part of the scene, shifted and smeared anew in each frame.</summary>
    public static Shot[] Moving(
        Picture scene,
        Box view,
        int count,
        Func<int, (double X, double Y)> shift,
        Func<int, (double Length, double Angle)> smear,
        double noise = 0.01
    ) => Of(count, view, noise, frame =>
        {
            ((double across, double down), (double length, double angle)) = (shift(frame), smear(frame));
            return (
                Camera.Sweep(
                    scene,
                    (x, y, t) =>
                    {
                        (double dx, double dy) = Camera.Straight(length, angle)(x, y, t);
                        return (across + dx, down + dy);
                    },
                    length
                ),
                Camera.Sweep(scene, (_, _, _) => (across, down), 0)
            );
        });

    /// <summary>
    /// A scene that nears evenly and turns about a point, while the shutter is open for this share of the time.
    /// </summary>
    public static Shot[] Nearing(
        Picture scene,
        Box view,
        int count,
        (double X, double Y) step,
        double growth,
        double turn,
        double open
    )
    {
        return Of(count, view, 0.01, frame => (Seen(frame, open), Seen(frame, 0)));

        Picture Seen(int frame, double share) =>
            Camera.Sweep(
                scene,
                (x, y, t) =>
                {
                    double time = frame - (count / 2) + (t * share),
                        size = Math.Pow(growth, -time);
                    (double sin, double cos) = Math.SinCos(turn * time * Math.PI / 180);
                    (double u, double v) = (
                        x - (scene.Width / 2.0) - (step.X * time),
                        y - (scene.Height / 2.0) - (step.Y * time)
                    );
                    return (
                        x - (scene.Width / 2.0) - (size * ((cos * u) - (sin * v))),
                        y - (scene.Height / 2.0) - (size * ((sin * u) + (cos * v)))
                    );
                },
                share * double.Hypot(step.X, step.Y)
            );
    }

    /// <summary>A car that passes a fixed camera, whose shutter is open for half the time.</summary>
    public static Shot[] Passing(Picture background, Box first, int count, int step) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(frame =>
                {
                    Shot shot = Street.Take(
                        background,
                        new Car(first with { X = first.X + (frame * step) }, step / 2.0, 0)
                    );
                    return shot with { Blurred = Camera.Noisy(shot.Blurred, 0.008, frame + 2) };
                }),
        ];

    private static Shot[] Of(int count, Box view, double noise, Func<int, (Picture Blurred, Picture Truth)> take) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(take)
                .Select(
                    (shot, frame) =>
                        new Shot(Camera.Noisy(shot.Blurred.Crop(view), noise, frame + 1), shot.Truth.Crop(view))
                ),
        ];
}
