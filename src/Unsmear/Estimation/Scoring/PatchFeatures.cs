using Unsmear.Blurs;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Scoring;

/// <summary>A dozen patches across the picture, whose spectra say whether a blur holds everywhere.</summary>
internal sealed class PatchFeatures
{
    private const int Side = 144,
        LargestSide = 256;

    private readonly Patch[] patches;

    /// <param name="grey">The picture.</param>
    /// <param name="hint">A smear that the patches should be able to hold, and try for themselves.</param>
    public PatchFeatures(Plane grey, Smear hint)
    {
        int side = FftSize.AtLeast(Math.Clamp((int)(3.2 * hint.Length), Side, LargestSide), Lane.Count);
        (int width, int height) = (Math.Min(side, grey.Width), Math.Min(side, grey.Height));
        Box[] boxes = TexturedBoxes.Grid(
            grey.Bounds,
            width,
            height,
            Math.Max(width / 2, (grey.Width + 2 - width) / 3),
            Math.Max(height / 2, (grey.Height + 1 - height) / 2)
        );
        patches = Work.Select(boxes.Length, i => new Patch(grey, boxes[i]).Search(2, hint));
    }

    /// <summary>How much smear the patches find by themselves.</summary>
    public (string, double)[] Features =>
        [
            ("patches' own gain", Math.Asinh(patches.Average(patch => patch.Best.Gain) / 10)),
            ("patches with a smear", Share(patches.Select(patch => patch.Best.Gain > Patch.TellingGain))),
        ];

    public (string, double)[] Scores(Blur blur)
    {
        double[] gains = Work.Select(patches.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            return GainOf(patches[i], blur);
        });
        double[] missed = [.. patches.Zip(gains, (patch, gain) => Math.Max(0, patch.Best.Gain - gain))];
        return
        [
            ("patches' gain", Math.Asinh(gains.Average() / 10)),
            ("patches' typical gain", gains.Average(gain => Math.Asinh(gain / 10))),
            ("patches that do not refute", -Share(gains.Select(gain => gain < -Patch.RefutingLoss))),
            ("patches that gain", Share(gains.Select(gain => gain > 4))),
            ("patches' gain beside their own", -Math.Asinh(missed.Average() / 5)),
            ("patches with no better smear", -Share(missed.Select(gap => gap > Patch.TellingGain))),
        ];
    }

    private static double Share(IEnumerable<bool> votes) => votes.Average(vote => vote ? 1.0 : 0);

    private static double GainOf(Patch patch, Blur blur)
    {
        var middle = new Box((int)patch.Centre.X, (int)patch.Centre.Y, 1, 1);
        return blur switch
        {
            VaryingBlur varying => patch.GainOf(varying.Field(middle)[0, 0]),
            ObjectsBlur things => things.Objects.LastOrDefault(thing => thing.Box.Contains(middle))
                is { Smear: { Length: > 0 } smear }
                ? patch.GainOf(smear)
                : 0,
            _ => patch.GainOf(blur),
        };
    }
}
