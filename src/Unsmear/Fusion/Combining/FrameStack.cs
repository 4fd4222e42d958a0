using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>Aligned frames on one grid, each as its difference from the still's own.</summary>
/// <param name="Own">The colours of the still's own frame.</param>
/// <param name="Differences">For each frame, the own among them: how it differs, as far as it is trusted.</param>
/// <param name="Trust">For each frame, from 0 to 1: how far that is.</param>
internal sealed record FrameStack(Plane[] Own, Plane[][] Differences, Plane[] Trust)
{
    /// <param name="views">Each frame's colours, and how far each cell is trusted.</param>
    /// <param name="reference">The place among them of the still's own.</param>
    public static FrameStack Of((Plane[] Colours, Plane Trust)[] views, int reference) =>
        new(
            views[reference].Colours,
            Work.Select(views.Length, i =>
                (Plane[])
                    [
                        .. views[i]
                            .Colours.Zip(views[reference].Colours, (other, own) =>
                                other.Map(own, views[i].Trust, (a, b, trust) => (a - b) * trust)
                            ),
                    ]
            ),
            [.. views.Select(view => view.Trust)]
        );

    /// <summary>The colours that a way of combining gives, and each frame's part in them, in any unit.</summary>
    public (Plane[] Colours, double[] Shares) Combined(Combine way)
    {
        (Plane[] changes, double[] shares) = way is Combine.Mean or Combine.Median
            ? (
                Work.Select(Own.Length, channel => way == Combine.Mean ? Mean(channel) : Median(channel)),
                [.. Trust.Select(trust => trust.Mean() * trust.Area)]
            )
            : FourierAccumulation.Of(this);

        // Where no other frame agrees, the own one keeps its very pixels.
        Plane total = Total();
        return (
            [
                .. changes.Zip(Own, (change, own) =>
                    change.Set(change, own, total, (by, v, trust) => MulAdd(by, Clamp(trust - Lanes.One, 0, 1), v))
                ),
            ],
            shares
        );
    }

    private Plane Total() => Trust.Aggregate(Own[0].Blank(), (sum, trust) => sum.Set(sum, trust, (a, b) => a + b));

    private Plane Mean(int channel) =>
        Recycling.Only(() =>
            Differences
                .Aggregate(Own[0].Blank(), (sum, own) => sum.Set(sum, own[channel], (a, b) => a + b))
                .Map(Total(), (sum, total) => sum / Max(total, 1))
        );

    // Of an even number it is the mean of the middle two.
    private Plane Median(int channel)
    {
        Plane median = Own[0].Blank();
        Work.Rows(Trust.Length * Trust.Length * median.Width, median.Height, y =>
        {
            Span<Lanes> to = median.Vectors(y),
                values = Scratch<Lanes>.Take(2 * Trust.Length),
                counts = values[Trust.Length..];
            for (int group = 0; group < to.Length; group++)
            {
                Lanes half = Lanes.Zero;
                for (int i = 0; i < Trust.Length; i++)
                {
                    Lanes trust = Trust[i].Vectors(y)[group];
                    (values[i], counts[i]) = (
                        Differences[i][channel].Vectors(y)[group] / Max(trust, 0.5f),
                        OneWhere(Above(trust, 0.5f))
                    );
                    half += counts[i] * 0.5f;
                }

                (Lanes low, Lanes high) = (Lane.Of(float.MaxValue), Lane.Of(float.MinValue));
                for (int i = 0; i < Trust.Length; i++)
                {
                    (Lanes upTo, Lanes from) = (Lanes.Zero, Lanes.Zero);
                    for (int j = 0; j < Trust.Length; j++)
                    {
                        upTo += counts[j] & Vector512.LessThanOrEqual(values[j], values[i]);
                        from += counts[j] & Vector512.GreaterThanOrEqual(values[j], values[i]);
                    }

                    low = Choose(Above(upTo - half, -0.25f), Min(low, values[i]), low);
                    high = Choose(Above(from - half, -0.25f), Max(high, values[i]), high);
                }

                to[group] = ((low + high) * 0.5f) & Above(half, 0);
            }
        });
        return median;
    }
}
