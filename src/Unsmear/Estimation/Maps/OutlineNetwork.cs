using Unsmear.Imaging;
using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Maps;

/// <summary>
/// A network that finds the outline of what moved with a given smear. It sees the picture in a
/// <see cref="SmearFrame"/>, as it is and with that smear removed: what moved so turns sharp, and what stood still
/// rings.
/// </summary>
internal static class OutlineNetwork
{
    public const string WeightsName = "outline.weights";

    /// <summary>
    /// Its answers are for blocks of two cells by two. The first four channels are the odds that each of them moved so.
    /// </summary>
    public const int Block = 2;

    // The trial filters' reach, in cells.
    private const int Reach = 32;

    private const float Faint = 0.02f,
        ChromaGain = 4;

    // The bold one sharpens most, and the gentle one's ringing hides less of a small thing.
    private static readonly float[] Bold = TrialFilter(0.012),
        Gentle = TrialFilter(0.06);

    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(32, Size: 5, Stride: 2),
        new(32) { Adds = 0 },
        new(48, Stride: 2),
        new(48) { Adds = 2 },
        new(48, Dilation: 2) { Adds = 3 },
        new(48, Dilation: 4) { Adds = 4 },
        new(32, Size: 1) { Doubles = true, Adds = 1 },
        new(32) { Adds = 6 },
        new(16, Size: 1),
    ];

    public static Network Trained => field ??= new Network(Stages, Weights.Embedded(WeightsName));

    /// <param name="colours">The picture.</param>
    /// <param name="frame">The part to look at, and the smear.</param>
    /// <param name="hint">On the frame's grid, from 0 to 1: where the thing is thought to be.</param>
    public static Plane[] Inputs(Plane[] colours, SmearFrame frame, Plane hint) =>
        Recycling.Only(() =>
        {
            Plane[] wide = Array.ConvertAll(colours, frame.Widened(Reach).Sampled);
            Plane luma = wide.Length == 3 ? wide[1].Set(wide[0], wide[1], wide[2], MaskedImage.Luma) : wide[0],
                seen = Inner(luma),
                mean = seen.Gaussian(5);
            Plane contrast = Recycling.Only(() =>
                seen.Map(mean, (v, around) => Square(v - around)).Gaussian(5).Map(v => Sqrt(v + Of(Faint * Faint)))
            );
            Plane inLight = Recycling.Only(() => Unsmeared(luma.Map(v => Srgb.ToLight(Max(v, 0))), Bold)),
                brightness = seen.Map(v => (v * 2) - Lanes.One);
            Plane[] tints = wide is [Plane red, _, Plane blue]
                ? [red.Set(red, luma, Tint), blue.Set(blue, luma, Tint)]
                : [.. Enumerable.Repeat(luma.Blank(), 2)];
            return (Plane[])
                [
                    Evened(seen),
                    Evened(Unsmeared(luma, Gentle)),
                    Evened(inLight.Set(inLight, v => Srgb.ToStored(Max(v, 0)))),
                    brightness,
                    .. tints.Select(Inner),
                    .. tints.Select(tint => Unsmeared(tint, Gentle)),
                    hint.Map(v => (v * 2) - Lanes.One),
                ];

            Plane Inner(Plane plane) => plane.Crop(Reach, 0, frame.Width, frame.Height);

            Plane Evened(Plane plane) =>
                plane.Set(plane, mean, contrast, (v, around, size) => Clamp((v - around) / size * 0.5f, -4, 4));

            static Lanes Tint(Lanes colour, Lanes brightness) => (colour - brightness) * ChromaGain;
        });

    /// <summary>For each cell of the frame, the log of the odds that it shows what moved so.</summary>
    /// <inheritdoc cref="Inputs"/>
    public static Plane Odds(Plane[] colours, SmearFrame frame, Plane hint) =>
        Recycling.Only(() =>
        {
            var odds = Plane.Unset(frame.Width, frame.Height);
            Trained.Stream(Inputs(colours, frame, hint), (answers, row) =>
            {
                for (int y = Block * row; y < Math.Min(frame.Height, Block * (row + 1)); y++)
                {
                    Span<float> from = answers.Row(row)[(y % Block * Block)..],
                        to = odds.Row(y);
                    for (int x = 0; x < to.Length; x++)
                    {
                        to[x] = from[(x / Block * answers.Channels) + (x % Block)];
                    }
                }
            });
            return odds;
        });

    private static Plane Unsmeared(Plane wide, float[] taps)
    {
        var result = new Plane(wide.Width - (2 * Reach), wide.Height);
        Work.Rows(result, y =>
        {
            Span<Lanes> to = result.Vectors(y);
            Span<float> from = wide.Floats[(y * wide.Stride)..];
            for (int tap = 0; tap < taps.Length; tap++)
            {
                for (int i = 0; i < to.Length; i++)
                {
                    to[i] = MulAdd(Load(from, (i * Count) + tap), Of(taps[tap]), to[i]);
                }
            }
        });
        return result;
    }

    // Wiener's filter for a scene whose slope is white noise, tapered to the reach.
    private static float[] TrialFilter(double smoothness)
    {
        const int Frequencies = 512;
        double[] taps =
        [
            .. Enumerable
                .Range(-Reach, (2 * Reach) + 1)
                .Select(x =>
                    (1 - Math.Pow(x / (Reach + 1.0), 4))
                    * Enumerable
                        .Range(0, Frequencies)
                        .Select(k => (k + 0.5) / (2 * Frequencies))
                        .Average(f => Gain(f) * double.CosPi(2 * f * x))
                ),
        ];
        double sum = taps.Sum();
        return Array.ConvertAll(taps, tap => (float)(tap / sum));

        double Gain(double frequency)
        {
            double response = double.SinPi(frequency * SmearFrame.Length) / (Math.PI * frequency * SmearFrame.Length);
            return response / ((response * response) + (smoothness * Math.Pow(2 * double.SinPi(frequency), 2)));
        }
    }
}
