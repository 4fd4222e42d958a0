namespace Unsmear.Workbench;

/// <summary>Restores only the visible part of a picture, at the size at which it is shown.</summary>
internal static class Preview
{
    public static Picture Of(Pyramid before, View view, Wish wish, CancellationToken cancellation)
    {
        Blur blur = wish.Options.Blur ?? throw new UnsmearException("A preview needs the blur.");
        blur.CheckFits(before.Picture.Bounds);
        if (wish.InFull)
        {
            return view.Of(
                new Pyramid(Restorer.Restore(before.Picture, wish.Options, null, cancellation).Picture),
                before
            );
        }

        Picture level = before.At(view.Step);
        int rim = (int)(blur.Typical.Length / view.Step) + 8;
        Box visible = view.In(level),
            around = visible.Grown(rim, rim).Within(level.Bounds);
        Blur local = Rescaled.Part(
            blur,
            new Box(around.X * view.Step, around.Y * view.Step, around.Width * view.Step, around.Height * view.Step),
            view.Step
        );
        RestoreOptions options = wish.Options with
        {
            Blur = local,
            Measure = null,
            Trail = null,
            Subject = wish.IsGuess ? Subject.Scene : Subject.Auto,
            Quality = Quality.Balanced,
        };

        // The linear filter keeps up with a slider. Its ringing would hide which of several guesses is best.
        options =
            options.Method is null && !wish.IsGuess
                ? options with
                {
                    Quality = Quality.Fast,
                    Gamma = wish.Gamma,
                }
                : options;
        return before.Shown(
            Restorer
                .Restore(level.Crop(around), options, null, cancellation)
                .Picture.Crop(visible.Moved(-around.X, -around.Y))
        );
    }
}
