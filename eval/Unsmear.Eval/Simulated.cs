using Unsmear.Imaging;
using Unsmear.Training;
using Unsmear.Training.Layers;
using Unsmear.Training.Scenery;

namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on the layered camera's photographs. Constants are chosen on the tuning set. The
/// unseen set is only for reporting.
/// </summary>
internal static class Simulated
{
    // No trainer takes photographs with numbers this high.
    private const int FirstTuning = 1 << 22,
        FirstUnseen = 1 << 23;

    private const string Still = "nothing moved";

    public static string Table(PhotoFolder? photos, bool isUnseen, int count)
    {
        var camera = new LayeredCamera(photos);
        Outcome[] all = Work.Select(count, i => Scored(camera, (isUnseen ? FirstUnseen : FirstTuning) + i));
        return string.Join(
            '\n',
            [
                "| Motion | Pictures | Changed | Called sharp | Mean dB where it moved | Least dB, whole picture |",
                "|---|---|---|---|---|---|",
                .. from outcome in all
                group outcome by outcome.Kind into kind
                orderby kind.Count() descending
                select FormattableString.Invariant(
                    $"| {kind.Key} | {kind.Count()} | {Of(kind, Verdict.Restored)} | {Of(kind, Verdict.Sharp)} | "
                )
                    + FormattableString.Invariant(
                        $"{kind.Average(each => each.Moved):0.00} | {kind.Min(each => each.Whole):0.00} |"
                    ),
            ]
        );

        static int Of(IEnumerable<Outcome> kind, Verdict verdict) => kind.Count(each => each.Verdict == verdict);
    }

    private static Outcome Scored(LayeredCamera camera, int number)
    {
        using Recycling scope = Recycling.Open();
        LayeredShot shot = camera.Take(number);
        Restoration result = Restorer.Restore(new Picture(shot.Taken));
        (Plane before, Plane after, Plane truth) = (
            MaskedImage.Luma(shot.Taken),
            MaskedImage.Luma(result.Picture.Planes),
            MaskedImage.Luma(shot.Truth)
        );
        bool isStill = shot.Moved.Mean() == 0;
        return new Outcome(
            isStill ? Still : shot.Kind,
            result.Estimate.Verdict,
            isStill ? 0 : Gain(shot.Moved),
            Gain(null)
        );

        double Gain(Plane? where) => Gains.Psnr(after, truth, where) - Gains.Psnr(before, truth, where);
    }

    private sealed record Outcome(string Kind, Verdict Verdict, double Moved, double Whole);
}
