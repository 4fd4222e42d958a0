using Unsmear.Blurs;
using Unsmear.Estimation.LagSpace;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Mixing;

/// <summary>
/// The linear filter with the least expected error when the PSF K is known only by its chances:
/// E[K] / (E[K²] + α·|∇|²). Where the chances are spread, it does little.
/// </summary>
/// <param name="Alpha">The weight α of the penalty on gradients.</param>
/// <param name="IsSure">Whether it takes the place to have moved, and by one of the likeliest smears.</param>
internal sealed record ExpectedFilter(float Alpha, bool IsSure)
{
    // Each node filters its own part with this much around it, whose outer pixels fade to the mean.
    private const int Rim = 32,
        Fade = 20;

    private const double LeastMoving = 0.02;

    // Nodes are filtered side by side and added in order, so many at a time.
    private const int Batch = 64;

    /// <summary>What each filter changes in the plane that it is paired with.</summary>
    public static Plane[] Changes(LagMap map, params (Plane Source, ExpectedFilter Filter)[] jobs) =>
        Recycling.Only(() =>
        {
            Plane total = jobs[0].Source.Blank();
            Plane[] sums = Array.ConvertAll(jobs, _ => total.Blank());
            foreach (IGrouping<int, LagNode> alike in map.All.GroupBy(node => node.Radius))
            {
                (Plane weights, Plane taper) = (alike.First().Weights(1), Taper(2 * (alike.Key + Rim)));
                alike.ToList().ForEach(node => total.Add(weights, node.Box.X, node.Box.Y));
                foreach (LagNode[] nodes in alike.Where(node => node.Chances.Moving > LeastMoving).Chunk(Batch))
                {
                    using Recycling scope = Recycling.Open();
                    Plane[][] changes = Work.Select(nodes.Length, i => At(nodes[i], jobs, taper, weights));
                    Work.Each(sums.Length, job =>
                    {
                        foreach ((LagNode node, Plane[] own) in nodes.Zip(changes))
                        {
                            sums[job].Add(own[job], node.Box.X, node.Box.Y);
                        }
                    });
                }
            }

            return Array.ConvertAll(sums, sum => sum.Set(sum, total, (v, weight) => v / weight));
        });

    private static Plane Taper(int side) =>
        new Plane(side, side).Draw((x, y) => Ramp(x) * Ramp(y) * Ramp(Of(side - 1) - x) * Ramp(Of(side - 1) - y));

    private static Lanes Ramp(Lanes inward) => Square(LaneMath.SinPi(Min((inward + Of(0.5f)) / (2 * Fade), 0.5f)));

    private static Plane[] At(LagNode node, (Plane Source, ExpectedFilter Filter)[] jobs, Plane taper, Plane weights)
    {
        Plane[] changes = Array.ConvertAll(jobs, _ => Plane.Unset(weights.Width, weights.Height));
        using Recycling scope = Recycling.Open();
        Dictionary<Plane, Spectrum> spectra = jobs.Select(job => job.Source)
            .Distinct()
            .ToDictionary(each => each, Tile);
        Dictionary<bool, Spectrum> moments = jobs.Select(job => job.Filter.IsSure)
            .Distinct()
            .ToDictionary(isSure => isSure, isSure => Moments(node.Chances, isSure, taper.Width));
        foreach (((Plane source, ExpectedFilter filter), Plane change) in jobs.Zip(changes))
        {
            // A tenth of the penalty stands in the numerator too, which leaves some of the grain.
            float alpha = filter.Alpha,
                smoothing = 0.9f * (filter.IsSure ? 1 : (float)node.Chances.Moving);
            Spectrum gains = moments[filter.IsSure]
                .MapWithLaplacian(
                    (mean, laplacian) =>
                    {
                        Lanes penalty = laplacian * alpha;
                        return new(
                            (mean.Re - mean.Im - (penalty * smoothing)) / (mean.Im + penalty + Of(1e-6f)),
                            Lanes.Zero
                        );
                    }
                );
            Plane whole = Fft.Inverse(gains.Set(spectra[source], gains, (v, gain) => v * gain.Re));
            change.Set(whole.Crop(Rim, Rim, weights.Width, weights.Height), weights, (v, weight) => v * weight);
        }

        return changes;

        Spectrum Tile(Plane source)
        {
            Plane tile = source.MirroredWindow(node.Box.X - Rim, node.Box.Y - Rim, taper.Width, taper.Height);
            var mean = Of((float)tile.Mean());
            return Fft.Forward(tile.Set(tile, taper, (v, share) => (v - mean) * share));
        }
    }

    // E[K] as the real part, and E[K²] as the imaginary one.
    private static Spectrum Moments(SmearChances chances, bool isSure, int side)
    {
        float moving = isSure ? 1 : (float)chances.Moving;
        (Smear Smear, float Share)[] drawn = [.. isSure ? chances.Drawn(10, 3) : chances.Drawn(20, 1)];
        var moments = Spectrum.Unset(side, side);
        return moments.Set(moments, (_, fx, fy) =>
        {
            Lanes mean = Of(1 - moving),
                power = mean;
            foreach ((Smear smear, float share) in drawn)
            {
                Lanes gain = LaneMath.Sinc((fx * (float)smear.X) + (fy * (float)smear.Y)),
                    weighted = gain * (share * moving);
                mean += weighted;
                power = MulAdd(weighted, gain, power);
            }

            return new(mean, power);
        });
    }
}
