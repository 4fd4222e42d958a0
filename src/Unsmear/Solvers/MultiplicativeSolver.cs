using Unsmear.Blurs;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Richardson-Lucy steps with momentum and total variation, in which a burnt-out pixel says only "at least this
/// bright". Each step scales a pixel, so dark places stay dark whatever is wrong with the kernel, and a lamp's error
/// does not echo across the frame. From a good kernel it recovers less detail than <see cref="SparseSolver"/>.
/// </summary>
internal sealed class MultiplicativeSolver
{
    // These were tuned together on simulated shake by day and night, with kernels that the search had measured.
    private const int Steps = 20,
        TrustingSteps = 6;
    private const float Smoothing = 0.007f,
        MostMomentum = 0.9f;

    // A pixel that is off by more than this share of its light is probably misexplained, and pulls no harder for it.
    private const float Outlier = 0.12f;

    // Light that is added to everything, so that black can still be scaled.
    private const float Veil = 0.001f;

    // Differences below this share of the level count in proportion, which keeps the steps stable.
    private const float FlatShare = 0.03f;

    private readonly Observation observation;
    private readonly Spectrum response,
        scratch;
    private readonly Lanes veil;

    public MultiplicativeSolver(Survey tile, IConvolution blur, bool linearLight)
    {
        Box canvas = UniformSolver.Canvas(tile.Bounds, blur);
        observation = new Observation(tile, tile.Bounds, canvas.Width, canvas.Height, linearLight);
        response = blur.Response(canvas.Width, canvas.Height);
        (scratch, veil) = (response.Blank(), Of(Veil - Math.Min(0, observation.Data.Min(data => data.Range().Least))));
    }

    /// <summary>The scene on its canvas, in the light of the blur.</summary>
    public Plane[] Solve(double strength, CancellationToken cancellation)
    {
        int steps = (int)Math.Clamp(Steps * Math.Pow(strength, 0.25), 4, 3 * Steps);
        float smoothing = (float)(Smoothing * Math.Clamp(1 / strength, 0.1, 3));
        return [.. observation.Data.Select((_, channel) => Solve(channel, steps, smoothing, cancellation))];
    }

    /// <summary>
    /// A few steps on a grey picture: the result, and the result blurred again, both as stored values.
    /// </summary>
    public (Plane Scene, Plane Reblurred) Try(int steps)
    {
        Plane scene = Solve(0, steps, Smoothing, CancellationToken.None);
        Plane[] framed = observation.CutToFrame([scene, Fft.Filter(scene, response)]);
        return (framed[0], framed[1]);
    }

    // The divergence of the gradient's direction.
    private static void SetCurvature(Plane scene, Plane target) => Work.Rows(target, y =>
        {
            Span<Lanes> to = target.Vectors(y),
                here = scene.Vectors(y),
                left = scene.Vectors(y, -1),
                right = scene.Vectors(y, 1);
            Span<Lanes> above = scene.Vectors((y + scene.Height - 1) % scene.Height),
                below = scene.Vectors((y + 1) % scene.Height);
            scene.SetNeighbours(y, scene[scene.Width - 1, y], scene[0, y]);
            for (int i = 0; i < to.Length; i++)
            {
                Lanes a = left[i] - here[i],
                    b = right[i] - here[i],
                    c = above[i] - here[i],
                    d = below[i] - here[i];
                Lanes flat = MulAdd(here[i], Of(FlatShare), Of(1e-12f));
                to[i] = (a / (Abs(a) + flat)) + (b / (Abs(b) + flat)) + (c / (Abs(c) + flat)) + (d / (Abs(d) + flat));
            }
        });

    private Plane Solve(int channel, int steps, float smoothing, CancellationToken cancellation)
    {
        Plane trust = observation.Trust[channel];
        using Recycling scope = Recycling.Open();
        Plane seen = observation.Data[channel].Map(v => v + veil);
        Plane scene = seen.Clone(),
            ahead = seen.Clone(),
            next = seen.Blank(),
            curvature = seen.Blank();
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            float doubt = step < TrustingSteps ? 0 : 1 / Outlier,
                momentum = Math.Min(MostMomentum, step / (step + 3f));
            next.Set(Fft.Filter(ahead, response, next, scratch), seen, trust, (guess, g, weight) =>
            {
                Lanes excess = (Min(g / Max(guess, 1e-4f), 4) - Lanes.One) * Observation.Weight(guess, g, weight);
                return excess / Sqrt(Lanes.One + Square(excess * doubt));
            });
            Fft.Filter(next, response, next, scratch, adjoint: true);
            SetCurvature(ahead, curvature);
            next.Set(next, ahead, curvature, (rise, w, bend) =>
                Max(w * Max(Lanes.One + MulAdd(bend, Of(smoothing), rise), 0.2f), 1e-9f)
            );
            ahead.Set(next, scene, (now, before) => Max(MulAdd(now - before, Of(momentum), now), now * 0.3f));
            (scene, next) = (next, scene);
        }

        return scope.Keep(scene.Set(scene, v => v - veil));
    }
}
