using Unsmear.Estimation.Lettering;

namespace Unsmear.Workbench;

/// <summary>A box of text as the result has it, and as the next likeliest blurs would restore it.</summary>
internal sealed class CloseUp(Outcome outcome, Box box)
{
    private const int MostRunnersUp = 2;

    private readonly Lock gate = new();
    private (Blur Blur, Picture Picture)[]? runnersUp;

    public Box Box => box;

    public Blur[] Blurs(CancellationToken cancellation) => [.. RunnersUp(cancellation).Select(each => each.Blur)];

    /// <summary>The result's own pixels for 0, and a runner-up's from 1 on.</summary>
    public Picture At(int place, CancellationToken cancellation) =>
        outcome.Source.Before.Shown(
            place == 0
                ? outcome.After.Picture.Crop(box)
                : RunnersUp(cancellation).ElementAtOrDefault(place - 1).Picture
                    ?? throw new UnsmearException("There is no such runner-up.")
        );

    private (Blur Blur, Picture Picture)[] RunnersUp(CancellationToken cancellation)
    {
        lock (gate)
        {
            return runnersUp ??= Restored(cancellation);
        }
    }

    private (Blur, Picture)[] Restored(CancellationToken cancellation)
    {
        // A still has many blurs.
        if (outcome is not RestoredOutcome { Options: var asked })
        {
            return [];
        }

        using Recycling lasting = Recycling.Suspend();
        Picture part = outcome.Source.Before.Picture.Crop(box);
        Blur taken = outcome.Estimate.Blur is ObjectsBlur things
            ? things.Objects.FirstOrDefault(thing => thing.Box == box)?.Smear ?? Blur.None
            : outcome.Estimate.Blur;
        var options = new RestoreOptions { Subject = Subject.Text, Prior = asked.Prior };
        return
        [
            .. from blur in TextSearch.RunnersUp(part, taken, cancellation).Take(MostRunnersUp)
            select (blur, Restorer.Restore(part, options with { Blur = blur }, null, cancellation).Picture),
        ];
    }
}
