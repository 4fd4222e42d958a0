using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>
/// A colour sensor's Bayer pattern that was saved as grey. Its colours are restored as whole planes, and sampled again.
/// </summary>
internal sealed class BayerPattern : IWrapping
{
    private const int SmallestSide = 16,
        Block = 8;

    // The pattern's energy is this many times that of its neighbours in the spectrum, and it swings by this share of
    // the brightness, in this share of the blocks.
    private const float Dominance = 12,
        LeastContrast = 0.015f;
    private const double LeastShare = 0.3;

    // Its response is zero at the pattern's own frequency.
    private static readonly float[] Smooth = [1 / 16f, 4 / 16f, 6 / 16f, 4 / 16f, 1 / 16f];

    private readonly Plane[] sites;

    private BayerPattern(Sheet sheet)
    {
        Plane raw = sheet.Main;
        Plane[] quarters =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(i =>
                    raw.Blank()
                        .Draw((x, y) => (Lanes.One - Abs(Odd(x) - Of(i % 2))) * (Lanes.One - Abs(Odd(y) - Of(i / 2))))
                ),
        ];
        Plane[] smooth = Array.ConvertAll(quarters, Around);

        // The two greens lie on a diagonal, and agree. Which of the others is red does not matter.
        int green =
            smooth[0].Mean(smooth[3], (a, b) => Abs(a - b)) < smooth[1].Mean(smooth[2], (a, b) => Abs(a - b)) ? 0 : 1;
        sites = [quarters[1 - green], quarters[green].Map(quarters[3 - green], Max), quarters[2 + green]];

        // The colours share their finest detail once they are equally bright.
        Plane[] means = [smooth[1 - green], Around(sites[1]), smooth[2 + green]];
        float[] gains = Array.ConvertAll(means, mean =>
            (float)Math.Clamp(mean.Mean() / Math.Max(1e-6, means[1].Mean()), 0.2, 5)
        );
        Plane detail = Sampled([.. means.Select((mean, i) => raw.Map(mean, (v, around) => (v - around) / gains[i]))]);
        Plane? seen = sheet.Seen?.BoxMean(Smooth.Length / 2).Map(share => OneWhere(Above(share, 0.999f)));
        (float least, float greatest) = raw.Range();
        Inner = sheet.With(
            [
                .. means.Select(
                    (mean, i) =>
                        mean.Map(detail, (around, fine) => Clamp(MulAdd(fine, Of(gains[i]), around), least, greatest))
                ),
            ],
            seen
        );

        Plane Around(Plane site) =>
            raw.Map(site, (v, own) => v * own)
                .Separable(Smooth)
                .Map(site.Separable(Smooth), (sum, weight) => sum / weight);

        static Lanes Odd(Lanes position) => position - (Vector512.Floor(position * 0.5f) * 2);
    }

    public Noticed Name => Noticed.Mosaic;

    public Sheet Inner { get; }

    /// <exception cref="UnsmearException">The picture is said to be a mosaic, and cannot be one.</exception>
    public static BayerPattern? Find(Sheet sheet, Mosaic stated)
    {
        bool mayBe = sheet.Colours.Length == 1 && Math.Min(sheet.Bounds.Width, sheet.Bounds.Height) >= SmallestSide;
        return stated switch
        {
            Mosaic.Bayer when !mayBe => throw new UnsmearException(
                ErrorCode.Mismatch,
                $"A mosaic is a grey picture of at least {SmallestSide} pixels a side, "
                    + $"and this is {(sheet.Colours.Length == 1 ? "smaller" : "in colour")}; leave out `Mosaic`."
            ),
            Mosaic.Bayer => new BayerPattern(sheet),
            Mosaic.Auto when mayBe && Shows(sheet) => new BayerPattern(sheet),
            _ => null,
        };
    }

    public Plane[] PutBack(Func<Sheet, Plane[]> restore) => [Sampled(restore(Inner))];

    // Red against blue makes stripes both ways alike, and green against both makes a chessboard. A comb has stripes one
    // way only.
    private static bool Shows(Sheet sheet)
    {
        (Plane raw, int count, int patterned) = (sheet.Main, sheet.IsHasty ? 4 : 12, 0);
        (Lanes alternate, Lanes paired) = (
            Vector512.Create(Vector128.Create(1f, -1, 1, -1)),
            Vector512.Create(Vector128.Create(1f, -1, -1, 1))
        );
        for (int block = 0; block < count * count; block++)
        {
            (int left, int top) = (
                block % count * (raw.Width - Count) / (count - 1),
                block / count * (raw.Height - Block) / (count - 1)
            );
            Lanes plain = Lanes.Zero,
                alternating = Lanes.Zero,
                slower = Lanes.Zero;
            for (int y = 0; y < Block; y++)
            {
                Lanes row = Load(raw.Row(top + y), left);
                (plain, alternating, slower) = (
                    plain + row,
                    alternating + (row * alternate[y]),
                    slower + (row * paired[y])
                );
            }

            float pattern =
                Energy(alternating * alternate) + (2 * Math.Min(Energy(plain * alternate), Energy(alternating)));
            float beside = (Energy(slower * alternate) + Energy(alternating * paired) + Energy(slower * paired)) / 3;
            patterned +=
                pattern > (Dominance * beside) + Energy(plain * LeastContrast) + MathF.Pow(0.4f * Sheet.Level, 2)
                    ? 1
                    : 0;
        }

        return patterned > (sheet.IsHasty ? 0.5 : LeastShare) * count * count;

        static float Energy(Lanes sums) => MathF.Pow(Vector512.Sum(sums) / (Count * Block), 2);
    }

    private static Lanes Pick(Lanes sofar, Lanes colour, Lanes site) => Choose(Above(site, 0.5f), colour, sofar);

    private Plane Sampled(Plane[] colours) =>
        colours[1].Map(colours[0], sites[0], Pick).Map(colours[2], sites[2], Pick);
}
