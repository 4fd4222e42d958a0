namespace Unsmear.Estimation.Refinement;

/// <summary>What a part's refinement saw. For a part of several tiles, the medians over them.</summary>
/// <param name="Gain">By how many nats the smear beats no blur in the part's spectrum.</param>
/// <param name="Ripple">How many of those it owes to its zeros, and not to mere direction.</param>
/// <param name="Margin">By how many it beats the next smear, or for a bent path the straight one.</param>
/// <param name="Spread">Its standard error, as a share of its length.</param>
/// <param name="Fill">How far its zeros are missing.</param>
/// <param name="Drift">How far it lies from the map's smear, as a share of its length.</param>
internal sealed record FitQuality(double Gain, double Ripple, double Margin, double Spread, double Fill, double Drift)
{
    /// <summary>The same for the scorer.</summary>
    public (string, double)[] Diagnostics =>
        [
            ("local gain", Math.Asinh(Gain / 10)),
            ("local gain from zeros", Math.Asinh(Ripple / 5)),
            ("local lead", Math.Asinh(Margin / 3)),
            ("local spread", Math.Log(Spread + 0.002)),
            ("local fill", Fill),
            ("drift from the map", Math.Log(Drift + 0.03)),
        ];

    /// <summary>The medians of several.</summary>
    public static FitQuality Typical(IReadOnlyList<FitQuality> all)
    {
        return new FitQuality(
            Median(each => each.Gain),
            Median(each => each.Ripple),
            Median(each => each.Margin),
            Median(each => each.Spread),
            Median(each => each.Fill),
            Median(each => each.Drift)
        );

        double Median(Func<FitQuality, double> value) => all.Select(value).Order().ElementAt(all.Count / 2);
    }
}
