using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>The picture as overlapping patches, each with its own best smear.</summary>
internal sealed class PatchGrid
{
    /// <summary>Patches of sharp photographs seldom gain this many nats from any smear.</summary>
    public const double TellingGain = 14;

    /// <summary>
    /// Textured patches of a sharp photograph lose more nats than this under a smear; flat ones say nothing.
    /// </summary>
    public const double RefutingLoss = 80;

    private const int SmallestSide = 128,
        MostPatches = 130;

    public PatchGrid(Plane grey, Smear hint, CancellationToken cancellation)
    {
        Grey = grey;
        Box[] boxes = Boxes(grey.Bounds, hint);
        Patches = Work.Select(boxes.Length, i =>
        {
            cancellation.ThrowIfCancellationRequested();
            return new Patch(grey, boxes[i]).Search(3, hint.Length > 3 ? [hint] : []);
        });

        // A faint patch may miss a smear that its neighbour shows plainly.
        Smear[][] offers =
        [
            .. Patches.Select(patch =>
                Telling
                    .Where(other =>
                        other.Box.Within(patch.Box).Area > 0 && other.Best.Smear.DistanceTo(patch.Best.Smear) > 1.5
                    )
                    .OrderByDescending(other => other.Best.Gain)
                    .Take(2)
                    .Select(other => other.Best.Smear)
                    .ToArray()
            ),
        ];
        Work.Each(Patches.Length, i => Patches[i].Search(0, offers[i]));
    }

    public Plane Grey { get; }

    public Patch[] Patches { get; }

    public IEnumerable<Patch> Telling => Patches.Where(patch => patch.Best.Gain > TellingGain);

    /// <summary>The noise, from the smeared patches, where it shows.</summary>
    public double Noise => Telling.Select(patch => patch.Noise).Order().ElementAt(Telling.Count() / 3);

    /// <summary>The share of the patches that plainly do not have a smear, given what each gains from it.</summary>
    public static double RefutingShare(double[] gains) =>
        gains.Count(gain => gain < -RefutingLoss) / (double)gains.Length;

    /// <summary>What the patches gain, in nats, from the smear that a model gives each.</summary>
    public double[] Gains(Func<Patch, double> gain) => Work.Select(Patches.Length, i => gain(Patches[i]));

    private static Box[] Boxes(Box whole, Smear hint)
    {
        int side = FftSize.AtLeast(
            (int)Math.Max(Math.Max(SmallestSide, 3.2 * hint.Length), 2 * Math.Sqrt((double)whole.Area / MostPatches)),
            Lane.Count
        );
        (int width, int height) = (Math.Min(side, whole.Width), Math.Min(side, whole.Height));
        return TexturedBoxes.Grid(whole, width, height, width / 2, height / 2);
    }
}
