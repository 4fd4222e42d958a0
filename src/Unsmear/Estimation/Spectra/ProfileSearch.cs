using Unsmear.Blurs;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// Finds the light along a straight path that explains a spectrum best. Newton's steps from a point lead to the profile
/// whose light comes earliest (Wilson, 1969), as that of ghosts and of a slow sensor does.
/// </summary>
internal sealed class ProfileSearch
{
    // The model's pixels begin this far before the profile and end as far behind it, for the interpolation.
    private const int Margin = 2,
        MostPixels = 56;

    // Noise leaves faint light everywhere, which would move the mean position. So each weight costs this many nats for
    // each factor of e by which the light around it passes the second number.
    private const double Price = 1,
        Faint = 0.001;

    // The first steps are damped more, and hold the scene to be alike in all directions, so that it leaves the blur's
    // trend to the profile.
    private const double FirstDamping = 0.03,
        Damping = 0.003,
        Stride = 0.7;

    // A free profile has learned only noise if it earns fewer nats than this over a plain tail.
    private const double LeastOverTail = 80;

    // A direction is followed up if its first steps earn the first number of nats, and the second share of the best
    // one's. The scene's own lines often earn more than the blur does, so the runner-up is followed too.
    private const double LeastGain = 10,
        RivalShare = 0.15;

    private const double NoFill = 1e-4;

    private static readonly ProfileModel Model = new();

    private readonly SpectralView view;
    private readonly int pixels;

    // For each half pixel, the first pixel that it touches and its four weights from there on.
    private readonly (int First, Lanes Shares)[] spread;

    public ProfileSearch(SpectralView view)
    {
        this.view = view;
        pixels = Math.Clamp(Math.Min(view.Periodogram.TileWidth, view.Periodogram.TileHeight) / 4, 12, MostPixels);
        spread =
        [
            .. from i in Enumerable.Range(0, 2 * (pixels - (2 * Margin)))
            let first = (i / 2) + Margin - 1
            select (first, Trail.Cubic(Lane.Ramp((float)(first - Margin - (i * Profile.Spacing))))),
        ];
    }

    /// <summary>The best profiles near these angles, each with whether it is an exponential tail.</summary>
    public (Profile Profile, bool IsTail)[] Leading(double[] angles, CancellationToken cancellation)
    {
        var point = new double[spread.Length];
        point[2] = 1;
        double[] rest = [.. view.Sharp.Rest];
        rest.AsSpan(SpectrumFit.DirectionsAt, 4).Clear();
        (State State, double Gain)[] starts = Work.Select(angles.Length, i =>
        {
            State state = Steps(new State(new Profile(angles[i], point), rest), 5, isFirst: true, price: 0);
            SpectrumFit fit = Settled(state);
            return (state with { Rest = fit.Rest }, view.GainOf(fit) / view.Tiles.Count);
        });
        cancellation.ThrowIfCancellationRequested();
        double least = Math.Max(LeastGain, RivalShare * starts.Max(start => start.Gain));
        State[] leading =
        [
            .. starts
                .Where(start => start.Gain >= least)
                .OrderByDescending(start => start.Gain)
                .Take(2)
                .Select(start => start.State),
        ];
        return Work.Select(leading.Length, i => Finished(leading[i]));
    }

    private (Profile Profile, bool IsTail) Finished(State free)
    {
        free = Steps(Steps(free, 6, isFirst: false, price: 0), 5, isFirst: false, Price);
        Profile even = free.Profile with { Light = [.. spread.Select(_ => 1.0)] };
        (Profile tail, double cost) = Work.Select(9, i =>
            {
                using Recycling scope = Recycling.Open();
                Profile own = even.Faded(0.4 * Math.Pow(1.25, -i));
                return (
                    Profile: own,
                    Whittle
                        .Fit(view.Low, view.Start(own.ToBlur()).WithFill(NoFill), 5, holdShape: true, holdFill: true)
                        .Cost
                );
            })
            .MinBy(each => each.Cost);
        return cost < Settled(free).Cost + (LeastOverTail * view.Tiles.Count) ? (tail, true) : (free.Profile, false);
    }

    // With the profile held, its response is looked up, which is far quicker than the model and its many slopes.
    private SpectrumFit Settled(State state) =>
        Whittle.Fit(
            view.Low,
            new SpectrumFit(KnownModel.For(state.Profile.ToBlur(), view.Periodogram), [], state.Rest).WithFill(NoFill),
            6,
            holdShape: true,
            holdFill: true
        );

    private SpectrumFit FitOf(State state) => new(Model, ShapeOf(state.Profile), state.Rest);

    private double[] ShapeOf(Profile profile)
    {
        var shape = new double[1 + pixels];
        shape[0] = profile.Angle;
        foreach (((int first, Lanes shares), double weight) in spread.Zip(profile.Light))
        {
            for (int tap = 0; tap < 4; tap++)
            {
                shape[1 + first + tap] += weight * shares[tap];
            }
        }

        return shape;
    }

    private State Steps(State state, int count, bool isFirst, double price)
    {
        for (int step = 0; step < count; step++)
        {
            state = Step(state, isFirst, price);
        }

        return state;
    }

    // The angle, the scene and the noise are solved for in terms of the weights, which leaves a quadratic in those.
    private State Step(State state, bool isFirst, double price)
    {
        SpectrumFit fit = FitOf(state);
        (double[] gradient, double[,] lower) = Whittle.Linearised(view.Low, fit);
        int[] others =
        [
            0,
            .. Enumerable
                .Range(SpectrumFit.NoiseAt, (isFirst ? SpectrumFit.DirectionsAt : SpectrumFit.RestLength) - 1)
                .Select(i => fit.Shape.Length + i),
        ];
        var block = new double[others.Length, others.Length];
        foreach ((int i, int own) in others.Index())
        {
            for (int j = 0; j <= i; j++)
            {
                block[i, j] = Curvature(own, others[j]) + (i == j ? 0.01 + (1e-4 * Curvature(own, own)) : 0);
            }
        }

        double[] drift = Eliminated(other => gradient[other]);
        double[][] follows = [.. Enumerable.Range(1, pixels).Select(k => Eliminated(other => Curvature(other, k)))];
        var normal = new double[pixels, pixels];
        var slope = new double[pixels];
        for (int k = 0; k < pixels; k++)
        {
            slope[k] = (gradient[k + 1] - Through(k, drift)) / view.Tiles.Count;
            for (int l = 0; l < pixels; l++)
            {
                normal[k, l] = (Curvature(k + 1, l + 1) - Through(k, follows[l])) / view.Tiles.Count;
            }
        }

        double[] was = state.Profile.Light,
            best = Solved(normal, slope, was, isFirst ? FirstDamping : Damping, price);
        Profile moved = (state.Profile with { Light = [.. was.Zip(best, (a, b) => double.Lerp(a, b, Stride))] }).Faded(
            0
        );
        double[] shape = ShapeOf(moved),
            all = [.. shape, .. state.Rest];
        foreach ((int i, int other) in others.Index())
        {
            double uphill =
                (Stride * drift[i]) + follows.Select((by, k) => by[i] * (shape[k + 1] - fit.Shape[k + 1])).Sum();
            all[other] -= other == 0 ? Math.Clamp(uphill, -5, 5) : Math.Clamp(uphill, -1, 1);
        }

        ref double noise = ref all[shape.Length + SpectrumFit.NoiseAt];
        noise = Math.Min(noise, view.Periodogram.LoudestNoise);
        return Array.TrueForAll(all, double.IsFinite)
            ? new State(moved with { Angle = all[0] }, all[shape.Length..])
            : state;

        double Curvature(int i, int j) => lower[Math.Max(i, j), Math.Min(i, j)];

        double[] Eliminated(Func<int, double> right) =>
            Cholesky.Solve(block, [.. others.Select(right)]) ?? new double[others.Length];

        double Through(int pixel, double[] values)
        {
            double sum = 0;
            for (int i = 0; i < others.Length; i++)
            {
                sum += Curvature(others[i], pixel + 1) * values[i];
            }

            return sum;
        }
    }

    // The light at the least of that quadratic, which sums to 1 as before.
    private double[] Solved(double[,] normal, double[] slope, double[] was, double damping, double price)
    {
        int count = was.Length;
        double usual = Enumerable.Range(0, pixels).Average(k => normal[k, k]) + 1;
        var matrix = new double[count, count];
        var right = new double[count];
        for (int i = 0; i < count; i++)
        {
            for (int tap = 0; tap < 4; tap++)
            {
                (int k, float share) = (spread[i].First + tap, spread[i].Shares[tap]);
                right[i] -= share * slope[k];
                for (int j = 0; j < count && share != 0; j++)
                {
                    for (int other = 0; other < 4; other++)
                    {
                        int l = spread[j].First + other;
                        matrix[i, j] +=
                            share * spread[j].Shares[other] * (normal[k, l] + (usual * (k == l ? 10 + damping : 10)));
                    }
                }
            }

            for (int j = 0; j < count; j++)
            {
                right[i] += matrix[i, j] * was[j];
            }

            matrix[i, i] += 1e-5 * usual;
        }

        double[] light = was;
        for (int round = 0; round < (price > 0 ? 4 : 1); round++)
        {
            double[] before = light;
            light = NonNegative.Solve(
                matrix,
                [.. right.Select((b, i) => b - (price / (Around(before, i) + Faint)))],
                before
            );
        }

        return light;

        static double Around(double[] light, int i) =>
            Enumerable.Range(-2, 5).Sum(by => light.ElementAtOrDefault(i + by) * Math.Exp(-by * by / 2.0)) / 2.5;
    }

    private sealed record State(Profile Profile, double[] Rest);
}
