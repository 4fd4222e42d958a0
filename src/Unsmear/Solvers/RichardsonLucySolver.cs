using System.Runtime.CompilerServices;
using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Richardson-Lucy steps with momentum and total variation, in which a burnt-out pixel says only "at least this
/// bright". Each step scales a pixel, so dark places stay dark whatever is wrong with the kernel, and a lamp's error
/// does not echo across the frame. From a good kernel it recovers less detail than ADMM.
/// </summary>
internal sealed class RichardsonLucySolver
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

    public RichardsonLucySolver(MaskedImage tile, IConvolution blur, bool linearLight)
    {
        Box canvas = UniformSolver.Canvas(tile.Bounds, blur);
        observation = new Observation(tile, tile.Bounds, canvas.Width, canvas.Height, linearLight);
        response = blur.Response(canvas.Width, canvas.Height);
        (scratch, veil) = (response.Unset(), Of(Veil - Math.Min(0, observation.Data.Min(data => data.Range().Least))));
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

    // The share by which each pixel's light exceeds the guess, written over the guess.
    private static void SetExcess(Span<Lanes> guesses, ReadOnlySpan<Lanes> seen, ReadOnlySpan<Lanes> trust, float doubt)
    {
        for (int i = 0; i < guesses.Length; i++)
        {
            Lanes guess = guesses[i];
            guesses[i] =
                (Min(seen[i] / Max(guess, 1e-4f), 4) - Lanes.One) * Observation.Weight(guess, seen[i], trust[i]);
        }

        for (int i = 0; doubt > 0 && i < guesses.Length; i++)
        {
            guesses[i] /= Sqrt(Lanes.One + Square(guesses[i] * doubt));
        }
    }

    // Adds the divergence of the gradient's direction.
    private static void AddCurvature(Plane scene, int y, float smoothing, Span<Lanes> to)
    {
        Span<Lanes> here = scene.Vectors(y),
            left = scene.Vectors(y, -1),
            right = scene.Vectors(y, 1);
        Span<Lanes> above = scene.Vectors((y + scene.Height - 1) % scene.Height),
            below = scene.Vectors((y + 1) % scene.Height);
        scene.SetNeighbours(y, scene[scene.Width - 1, y], scene[0, y]);
        for (int i = 0; i < to.Length; i++)
        {
            Lanes flat = MulAdd(here[i], Of(FlatShare), Of(1e-12f)),
                across = Directions(left[i] - here[i], right[i] - here[i], flat);
            to[i] = MulAdd(across + Directions(above[i] - here[i], below[i] - here[i], flat), Of(smoothing), to[i]);
        }

        // Two quotients for one division.
        [MethodImpl(Inline)]
        static Lanes Directions(Lanes a, Lanes b, Lanes flat)
        {
            Lanes first = Abs(a) + flat,
                second = Abs(b) + flat;
            return MulAdd(a, second, b * first) / (first * second);
        }
    }

    // Moves a row of the scene, and writes over its rises where the momentum leads.
    private static void Advance(Span<Lanes> rises, ReadOnlySpan<Lanes> ahead, Span<Lanes> scene, float momentum)
    {
        for (int i = 0; i < rises.Length; i++)
        {
            Lanes now = Max(ahead[i] * Max(Lanes.One + rises[i], 0.2f), 1e-9f);
            rises[i] = Max(MulAdd(now - scene[i], Of(momentum), now), now * 0.3f);
            scene[i] = now;
        }
    }

    private Plane Solve(int channel, int steps, float smoothing, CancellationToken cancellation)
    {
        Plane own = observation.Trust[channel];
        using Recycling scope = Recycling.Open();
        Plane scene = observation.Data[channel].Map(v => v + veil),
            ahead = scene.Clone(),
            next = Plane.Unset(scene.Width, scene.Height);
        (Plane seen, Plane trust) = (scene.Banded(), own.Banded());
        (RowFft rows, float scale) = (RowFft.For(scene.Width), 1f / scene.Height);
        rows.Forward(ahead, scratch);
        for (int step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            float doubt = step < TrustingSteps ? 0 : 1 / Outlier,
                momentum = Math.Min(MostMomentum, step / (step + 3f));
            Fft.FilterColumns(scratch, response);
            rows.ChangeBands(scratch, scale, (band, guesses) =>
                SetExcess(guesses, seen.Vectors(band), trust.Vectors(band), doubt)
            );
            Fft.FilterColumns(scratch, response, adjoint: true);
            if (step == steps - 1)
            {
                rows.InverseRows(scratch, scale, Move);
                break;
            }

            rows.ChangeRows(scratch, scale, Move);
            (ahead, next) = (next, ahead);

            void Move(int y, Span<Lanes> rises)
            {
                AddCurvature(ahead, y, smoothing, rises);
                Advance(rises, ahead.Vectors(y), scene.Vectors(y), momentum);
                rises.CopyTo(next.Vectors(y));
            }
        }

        return scope.Keep(scene.Set(scene, v => v - veil));
    }
}
