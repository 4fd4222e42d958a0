using Unsmear.Estimation;
using Unsmear.Estimation.Lettering;
using Unsmear.Imaging;
using Unsmear.Solvers.Lettering;

namespace Unsmear.Fusion;

/// <summary>Gives the text in a fused still its own prior.</summary>
internal static class FusedText
{
    // A sign that fills this share of the box is what the user pointed at, and gets the prior however doubtful.
    private const double PointedShare = 0.25;

    /// <summary>Whether the options ask for it, or leave it to a thing that is followed.</summary>
    public static bool IsWanted(FuseOptions options, Box? region) =>
        options.Prior == Prior.Learned
        && (
            options.Subject == Subject.Text
            || (
                region is not null
                && options is { Subject: Subject.Auto, Combine: Combine.Auto, Quality: not Quality.Fast }
            )
        );

    /// <summary>Restores the text of one picture, lays it over the still, and says whether there was any.</summary>
    /// <param name="blurred">The frames as one, with whatever blur they share.</param>
    /// <param name="still">The still, of the same size.</param>
    /// <param name="part">The box that may hold text.</param>
    /// <param name="options">The options.</param>
    /// <param name="cancellation">Stops the work.</param>
    public static bool Lay(
        MaskedImage blurred,
        Plane[] still,
        Box part,
        FuseOptions options,
        CancellationToken cancellation
    )
    {
        using Recycling scope = Recycling.Open();

        // Text is far easier to see in the still than under its smear.
        IEnumerable<Box> boxes =
            options.Subject == Subject.Text
                ? [part]
                : new TextMap(Array.ConvertAll(still, colour => colour.Crop(part)))
                    .Boxes()
                    .Select(box => box.Moved(part.X, part.Y));
        MovingObject[] signs =
        [
            .. boxes
                .Where(box => Math.Min(box.Width, box.Height) >= TextSearch.SmallestSide)
                .Select(box => new MovingObject(box)),
        ];
        if (signs.Length == 0)
        {
            return false;
        }

        var asked = new RestoreOptions
        {
            Blur = new ObjectsBlur(signs),
            Subject = Subject.Text,
            Gamma = options.Gamma,
        };
        var search = new TextSearch(blurred, asked, cancellation);
        List<TextPatch> patches = search.Patches(search.Find(asked, _ => BlurEstimate.Unknown).Blur);

        patches.RemoveAll(patch => patch.Box.Area < PointedShare * part.Area && patch.Doubt > TextSearch.FoundDoubt);

        // Where nothing is left to measure, a pixel of defocus stands for the resampling of the frames.
        if (patches.Count == 0 && options.Subject == Subject.Text)
        {
            patches = search.Patches(new ObjectsBlur([new MovingObject(part, new LineBlur(0, 0, options.Scale))]));
        }

        patches.ForEach(patch => TextSolver.Lay(blurred, patch, still, cancellation));
        return patches.Count > 0;
    }
}
