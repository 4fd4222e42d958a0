using Unsmear.Imaging;
using Unsmear.Training;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

namespace Unsmear.Eval;

/// <summary>
/// Scores the product, told nothing, on the simulated camera's photographs. Constants are chosen on the tuning set. The
/// unseen set is only for reporting.
/// </summary>
internal static class Simulated
{
    // No trainer takes photographs with numbers this high.
    private const int FirstTuning = 1 << 22,
        FirstUnseen = 1 << 23;

    public static string Table(PhotoFolder? photos, bool isUnseen, int count)
    {
        var camera = new SimulatedCamera(photos);
        Outcome[] all = Work.Select(count, i => Scored(camera, (isUnseen ? FirstUnseen : FirstTuning) + i));
        return Markdown.Table(
            "Motion | Pictures | Changed | Called sharp | Mean dB where it moved | Least dB, whole picture",
            all.GroupBy(each => each.Kind).OrderByDescending(kind => kind.Count()).Select(Row)
        );

        static FormattableString Row(IGrouping<string, Outcome> kind)
        {
            (int changed, int sharp) = (Of(kind, Verdict.Restored), Of(kind, Verdict.Sharp));
            (double mean, double least) = (kind.Average(each => each.Moved), kind.Min(each => each.Whole));
            return $"{kind.Key} | {kind.Count()} | {changed} | {sharp} | {mean:0.00} | {least:0.00}";
        }

        static int Of(IEnumerable<Outcome> kind, Verdict verdict) => kind.Count(each => each.Verdict == verdict);
    }

    private static Outcome Scored(SimulatedCamera camera, int number)
    {
        using Recycling scope = Recycling.Open();
        Photograph shot = camera.Take(number);
        Restoration result = Restorer.Restore(shot.Taken);
        (Plane before, Plane after, Plane truth) = (
            MaskedImage.Luma(shot.Taken.Planes),
            MaskedImage.Luma(result.Picture.Planes),
            MaskedImage.Luma(shot.Truth.Planes)
        );

        return new Outcome(
            shot.Kind,
            result.Estimate.Verdict,
            shot.Kind == Motion.Still ? 0 : Gain(shot.IsStreet ? shot.Moved : null),
            Gain(null)
        );

        double Gain(Plane? where) => Gains.Psnr(after, truth, where) - Gains.Psnr(before, truth, where);
    }

    private sealed record Outcome(string Kind, Verdict Verdict, double Moved, double Whole);
}
