using Unsmear.Blurs;
using Unsmear.Networks;

namespace Unsmear.Priors;

/// <summary>
/// A small network that says how a scene so far differs from the truth. It is shown that scene, and what the data would
/// still add to it, in units of the expected error. It works on cells of two pixels by two.
/// </summary>
internal static class SceneNetwork
{
    /// <summary>
    /// The planes that it is shown. The first three, at every pixel: the luma's detail, and a careful and a bold
    /// correction. Then, for each cell: the detail and the correction of two colour differences, which grey leaves out,
    /// and the brightness.
    /// </summary>
    public const int FineViews = 3,
        ColourViews = 4,
        Views = FineViews + ColourViews + 1;

    /// <summary>The planes that it answers with: the luma, and blue and red less the luma.</summary>
    public const int Answers = 3;

    // It sees no further than the rim. A band of fewer rows would spend most of its time on that.
    private const int Rim = 24,
        LeastBand = 96;

    private const int Width = 32;

    private const string ExactFile = "prior.weights",
        RoughFile = "rough.weights";

    private static readonly Lazy<Network> ForExact = Shipped(ExactFile),
        ForRough = Shipped(RoughFile);

    /// <summary>One block on the cells, three on cells of twice the size, and two on the cells again.</summary>
    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(Width) { IsLinear = true },
        .. Block(after: 0),
        new(Width, Stride: 2) { IsLinear = true },
        .. Block(after: 3),
        .. Block(after: 5),
        .. Block(after: 7),
        new(Width, 1)
        {
            IsLinear = true,
            Adds = 2,
            Doubles = true,
        },
        .. Block(after: 10),
        .. Block(after: 12),
        new(16, 1),
    ];

    /// <summary>The network that goes on from the sparse solver, for a blur that is closely known.</summary>
    public static Network Trained => ForExact.Value;

    /// <summary>The network that goes on from the blend with Richardson-Lucy steps, for a rough kernel.</summary>
    public static Network Rough => ForRough.Value;

    /// <summary>The SHA-256 of the two files of weights, one after the other.</summary>
    public static string Hash => field ??= Weights.Hash(ExactFile, RoughFile);

    /// <summary>
    /// What it is told of the smear, after its <see cref="Turn"/>, beside other facts that hold all over the picture.
    /// </summary>
    public static float[] Facts(Smear smear, float[] others)
    {
        Smear way = smear * (1 / (smear.Length + 1e-6));
        (double across, double down) = (Math.Abs(way.X), Math.Abs(way.Y));
        return
        [
            (float)Math.Log((smear.Length + 2) / 20),
            (float)Math.Abs((across * across) - (down * down)),
            (float)(2 * across * down),
            .. others,
        ];
    }

    /// <summary>
    /// The answers within a part of a periodic canvas, and zeros elsewhere. Grey views get the luma's alone.
    /// </summary>
    public static Plane[] Answer(Network network, Plane[] views, float[] facts, Turn turn, Box part)
    {
        bool isColour = views.Length == Views;
        Plane[] answers = [.. Enumerable.Range(0, isColour ? Answers : 1).Select(_ => views[0].Blank())];
        network = network.Given([
            .. new float?[4 * FineViews],
            .. Enumerable.Repeat<float?>(isColour ? null : 0, ColourViews),
            null,
            .. facts,
        ]);
        (int[] along, int[] down) = turn.Places(views[0], part, Rim);
        (int left, int top) = (Rim + turn.Shift.Along, Rim + turn.Shift.Down);
        (int right, int bottom) = (along.Length - Rim, down.Length - Rim);
        InBands(top / 2, (bottom + 1) / 2, Math.Clamp((bottom - top) / LeastBand, 1, Work.Threads));
        return answers;

        // In rows of cells. A core that falls idle gets half of what is left of a band.
        void InBands(int first, int end, int bands) => Work.Each(bands, band =>
            {
                (int from, int to) = (
                    first + ((end - first) * band / bands),
                    first + ((end - first) * (band + 1) / bands)
                );
                var cells = new Layer(along.Length / 2, down.Length / 2, views.Length + (3 * FineViews), (layer, y) =>
                    Gather(views, along, down, layer.Output, y)
                );
                int stop = network.Stream(cells, from, to, Scatter, y => to - y > LeastBand && Work.HasIdleCore);
                InBands(stop, to, stop < to ? 2 : 0);
            });

        void Scatter(Features said, int y)
        {
            for (int v = Math.Max(2 * y, top); v < Math.Min((2 * y) + 2, bottom); v++)
            {
                for (int answer = 0; answer < answers.Length; answer++)
                {
                    Span<float> from = said.Row(y)[((4 * answer) + (2 * (v & 1)))..],
                        to = answers[answer].Floats[down[v]..];
                    for (int u = left, channels = said.Channels; u < right; u++)
                    {
                        to[along[u]] = from[((u >> 1) * channels) + (u & 1)];
                    }
                }
            }
        }
    }

    // A fine view gives a cell its four pixels, row by row, and any other their mean.
    private static void Gather(Plane[] views, int[] along, int[] down, Features cells, int y)
    {
        for (int view = 0, channels = cells.Channels; view < views.Length; view++)
        {
            Span<float> upper = views[view].Floats[down[2 * y]..],
                lower = views[view].Floats[down[(2 * y) + 1]..];
            Span<float> to = cells.Row(y)[(view + (3 * Math.Min(view, FineViews)))..];
            for (int u = 0, at = 0; u < along.Length - 1; u += 2, at += channels)
            {
                var pixels = Vector128.Create(
                    upper[along[u]],
                    upper[along[u + 1]],
                    lower[along[u]],
                    lower[along[u + 1]]
                );
                if (view < FineViews)
                {
                    pixels.CopyTo(to[at..]);
                }
                else
                {
                    to[at] = Vector128.Sum(pixels) / 4;
                }
            }
        }

        cells.ClearMargins(y);
    }

    private static Lazy<Network> Shipped(string file) => new(() => new Network(Stages, Weights.Embedded(file)));

    // At the same cost, this shape learned half as much again as plain layers did.
    private static Stage[] Block(int after) => [new(2 * Width), new(Width, 1) { IsLinear = true, Adds = after }];
}
