using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Fourier burst accumulation (Delbracio and Sapiro, 2015), block by block as in their version for video. A blur only
/// weakens a frequency, so each is taken mostly from the frames in which it is strongest. No PSF is needed.
/// </summary>
internal static class FourierAccumulation
{
    /// <summary>Blocks lie this many cells apart, and are twice as large.</summary>
    public const int Step = 64;

    // The papers' power of the magnitudes, and their smoothing, as the deviation in cells of a window on the lags.
    private const float Power = 11,
        Lags = 8;

    // This keeps the powers within the range of floats.
    private const float MostRatio = 30;

    private const int Side = 2 * Step;

    /// <summary>
    /// What the other frames change in each colour of the still's own, and how much detail each gave.
    /// </summary>
    public static (Plane[] Changes, double[] Shares) Of(FrameStack stack)
    {
        Plane[] changes = Array.ConvertAll(stack.Own, colour => colour.Blank());
        var shares = new double[stack.Differences.Length];
        using Recycling scope = Recycling.Open();
        Plane window = new Plane(Side, Side).Draw(
                (x, y) => LaneMath.SinPi((x + Lane.Of(0.5f)) / Side) * LaneMath.SinPi((y + Lane.Of(0.5f)) / Side)
            ),
            lags = window
                .Blank()
                .Draw(
                    (x, y) =>
                        LaneMath.Exp(
                            Max(
                                (Square(Min(x, Lane.Of(Side) - x)) + Square(Min(y, Lane.Of(Side) - y)))
                                    / (-2 * Lags * Lags),
                                -40
                            )
                        )
                ),
            grey = MaskedImage.Luma(stack.Own);
        for (int top = -Step; top < grey.Height; top += Step)
        {
            using Recycling row = Recycling.Open();
            int y = top;
            (Plane[] Changes, double[] Shares)[] blocks = Work.Select(((grey.Width + Step - 1) / Step) + 1, i =>
                Block(stack, grey, new Box((i - 1) * Step, y, Side, Side), window, lags)
            );
            foreach ((int i, (Plane[] own, double[] given)) in blocks.Index())
            {
                foreach ((Plane sum, Plane change) in changes.Zip(own))
                {
                    sum.Add(change, (i - 1) * Step, y);
                }

                shares = [.. shares.Zip(given, (a, b) => a + b)];
            }
        }

        return (changes, shares);
    }

    private static (Plane[], double[]) Block(FrameStack stack, Plane grey, Box box, Plane window, Plane lags)
    {
        Plane[] changes = Array.ConvertAll(stack.Own, _ => window.Blank());
        using Recycling scope = Recycling.Open();
        Plane luma = grey.MirroredWindow(box.X, box.Y, Side, Side);
        var mean = Lane.Of((float)luma.Mean());
        Spectrum own = Fft.Forward(luma.Set(luma, window, (v, share) => (v - mean) * share)),
            usual = Magnitudes(own.Map((v, _, _) => v)),
            total = own.Blank();
        Spectrum[] sums = Array.ConvertAll(changes, _ => own.Blank()),
            weights = Array.ConvertAll(stack.Differences, _ => own.Unset());
        foreach ((Plane[] differences, Spectrum weight) in stack.Differences.Zip(weights))
        {
            using Recycling each = Recycling.Open();
            Spectrum[] parts = Array.ConvertAll(differences, difference =>
                Fft.Forward(difference.MirroredWindow(box.X, box.Y, Side, Side).Map(window, (v, share) => v * share))
            );
            weight.Set(Magnitudes(Luma(parts, own)), usual, (a, b) =>
                new ComplexLanes(LaneMath.Pow(Clamp(a.Re / b.Re, 1 / MostRatio, MostRatio), Power), Lanes.Zero)
            );
            total.Set(total, weight, (a, b) => a + b);
            foreach ((Spectrum sum, Spectrum part) in sums.Zip(parts))
            {
                sum.Set(sum, part.Set(part, weight, (v, by) => v * by.Re), (a, b) => a + b);
            }
        }

        foreach ((Plane change, Spectrum sum) in changes.Zip(sums))
        {
            change.Set(Fft.Inverse(sum.Set(sum, total, (v, by) => v * (Lanes.One / by.Re))), window, (v, share) =>
                v * share
            );
        }

        // Each frame is credited with its part in the block's slopes.
        total.Set(usual.Set(usual, (v, fx, fy) => v * (v.Re * (Square(fx) + Square(fy)))), total, (v, by) =>
            v * (Lanes.One / by.Re)
        );
        return (changes, [.. weights.Select(weight => SumOfProducts(weight, total))]);

        Spectrum Magnitudes(Spectrum values)
        {
            Plane inLags = Fft.Inverse(values.Set(values, (v, _, _) => new ComplexLanes(Sqrt(v.Power), Lanes.Zero)));
            return Fft.Forward(inLags.Set(inLags, lags, (v, share) => v * share), values)
                .Set(values, (v, _, _) => new ComplexLanes(Max(v.Re, 1e-6f), Lanes.Zero));
        }
    }

    private static Spectrum Luma(Spectrum[] colours, Spectrum added)
    {
        Spectrum luma = added.Unset();
        for (int strip = 0; strip < luma.Strips; strip++)
        {
            Span<ComplexLanes> to = luma.Strip(strip),
                from = added.Strip(strip),
                red = colours[0].Strip(strip),
                green = colours[colours.Length / 2].Strip(strip),
                blue = colours[^1].Strip(strip);
            for (int i = 0; i < to.Length; i++)
            {
                to[i] =
                    from[i]
                    + new ComplexLanes(
                        MaskedImage.Luma(red[i].Re, green[i].Re, blue[i].Re),
                        MaskedImage.Luma(red[i].Im, green[i].Im, blue[i].Im)
                    );
            }
        }

        return luma;
    }

    // The last strip holds only the highest frequency, which is left out.
    private static double SumOfProducts(Spectrum a, Spectrum b)
    {
        Lanes sum = Lanes.Zero;
        for (int strip = 0; strip < Step / Count; strip++)
        {
            Span<ComplexLanes> first = a.Strip(strip),
                second = b.Strip(strip);
            for (int i = 0; i < first.Length; i++)
            {
                sum = MulAdd(first[i].Re, second[i].Re, sum);
            }
        }

        return Vector512.Sum(sum);
    }
}
