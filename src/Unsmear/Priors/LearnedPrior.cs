using System.Security.Cryptography;
using Unsmear.Blurs;
using Unsmear.Networks;

namespace Unsmear.Priors;

/// <summary>
/// A small network that says how a scene so far differs from the truth. It is shown that scene, and what the data would
/// still add to it, in units of the expected error. It works on cells of two pixels by two.
/// </summary>
internal static class LearnedPrior
{
    /// <summary>
    /// The planes that it is shown. The first three, at every pixel: the luma's detail, and a careful and a bold correction.
    /// The rest, for each cell: the detail and the correction of two colour differences, and the brightness.
    /// </summary>
    public const int Views = 8, FineViews = 3;

    /// <summary>The planes that it answers with: the luma, and blue and red less the luma.</summary>
    public const int Answers = 3;

    // It sees no further than the rim, so bands of a picture meet with no seam. Both are whole numbers of its coarsest cells.
    private const int Rim = 24, Band = 240;

    private const int Width = 32;

    private const string Resource = "prior.weights";

    private static readonly Lazy<Network> Shipped = new(() => new Network(Stages!, Weights.Embedded(Resource)));

    /// <summary>One block on the cells, three on cells of twice the size, and two on the cells again.</summary>
    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(Width) { IsLinear = true }, .. Block(after: 0),
        new(Width, Stride: 2) { IsLinear = true }, .. Block(after: 3), .. Block(after: 5), .. Block(after: 7),
        new(Width, 1) { IsLinear = true, Adds = 2, Doubles = true }, .. Block(after: 10), .. Block(after: 12),
        new(16, 1),
    ];

    public static Network Trained => Shipped.Value;

    /// <summary>The SHA-256 of the weights' file.</summary>
    public static string Hash => field ??= Convert.ToHexStringLower(SHA256.HashData(Weights.Open(Resource)));

    /// <summary>What it is told of the smear, beside other facts that hold all over the picture.</summary>
    public static float[] Facts(Smear smear, float[] others)
    {
        Smear way = smear * (1 / (smear.Length + 1e-6));
        return [(float)Math.Log((smear.Length + 2) / 20), (float)((way.X * way.X) - (way.Y * way.Y)), (float)(2 * way.X * way.Y), .. others];
    }

    /// <summary>The network's inputs for views with even sides.</summary>
    public static Plane[] Inputs(Plane[] views, float[] facts) =>
    [
        .. views[..FineViews].SelectMany(Phases), .. views[FineViews..].Select(view => view.Pooled(2)),
        .. facts.Select(fact => Plane.Unset(views[0].Width / 2, views[0].Height / 2).Fill(fact)),
    ];

    /// <summary>The four pixels of each cell, row by row, as planes of half the size.</summary>
    public static Plane[] Phases(Plane plane)
    {
        Plane[] phases = [.. Enumerable.Range(0, 4).Select(_ => Plane.Unset(plane.Width / 2, plane.Height / 2))];
        Work.Rows(plane, y =>
        {
            Span<float> from = plane.Row(y), even = phases[2 * (y & 1)].Row(y / 2), odd = phases[(2 * (y & 1)) + 1].Row(y / 2);
            for (int x = 0; x < even.Length; x++)
            {
                (even[x], odd[x]) = (from[2 * x], from[(2 * x) + 1]);
            }
        });
        return phases;
    }

    /// <summary>The first few answers for a periodic canvas.</summary>
    public static Plane[] Answer(Network network, Plane[] views, float[] facts, int count)
    {
        (int width, int height) = (views[0].Width, views[0].Height);
        Plane[] answers = [.. Enumerable.Range(0, count).Select(_ => Plane.Unset(width, height))];
        int bands = (height + Band - 1) / Band, rows = Whole((height + bands - 1) / bands);
        for (int top = 0; top < height; top += rows)
        {
            using Recycling scope = Recycling.Open();
            (int first, int end) = (top, Math.Min(height, top + rows));
            Features said = network.Run(Inputs(
                [.. views.Select(view => view.WrappedWindow(-Rim, first - Rim, Whole(width) + (2 * Rim), Whole(end - first) + (2 * Rim)))], facts));
            Work.Rows(count * width, end - first, y =>
            {
                Span<float> cells = said.Row((y + Rim) / 2)[((Rim / 2 * said.Channels) + (2 * (y & 1)))..];
                for (int answer = 0; answer < count; answer++)
                {
                    Span<float> row = answers[answer].Row(first + y);
                    for (int x = 0; x < row.Length; x++)
                    {
                        row[x] = cells[((x >> 1) * said.Channels) + (4 * answer) + (x & 1)];
                    }
                }
            });
        }

        return answers;

        static int Whole(int pixels) => (pixels + 3) & ~3;
    }

    // At the same cost, this shape learned half as much again as plain layers did.
    private static Stage[] Block(int after) => [new(2 * Width), new(Width, 1) { IsLinear = true, Adds = after }];
}
