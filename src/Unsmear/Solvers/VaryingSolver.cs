using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Solvers;

/// <summary>
/// Restores one tile whose smear varies. It is one problem with the varying operator, so a cut between two lengths is
/// no border and leaves no seam.
/// </summary>
internal static class VaryingSolver
{
    // The data's weight falls with this power of the local length.
    private const float LengthPower = 0.1f;

    public static Plane[] Solve(
        MaskedImage tile,
        SmearField field,
        Smear typical,
        Statistics statistics,
        Quality quality,
        CancellationToken cancellation
    )
    {
        (Box frame, int width, int height) = VaryingOperator.Layout(field);
        var lamps = LampLayer.Find(tile, typical, statistics.LinearLight);
        var observation = new Observation(lamps?.Rest() ?? tile, frame, width, height, statistics.LinearLight);
        Plane[] scene = [.. observation.Data.Select(data => data.Clone())];
        var blur = new VaryingOperator(field, frame, scene[0]);

        // The papers' α(x): where the smear is short there is less to amplify, so the data counts for more.
        Plane lengths = field.Lengths,
            importance = lengths.Map(length =>
                Clamp(LaneMath.Pow(Max(length, 0.1f) / (float)typical.Length, -LengthPower), 0.5f, 3)
            );
        var step = new ConjugateGradientStep(
            observation,
            blur,
            new MeanFilter(MeanPower(field, width, height)),
            scene[0].Blank().Paste(importance, frame.X, frame.Y)
        );
        Solver.Linear(step, scene, statistics, quality == Quality.Fast ? 24 : 16, cancellation);
        Solver.Refine(observation, step, scene, statistics with { Smear = typical }, quality, cancellation);
        lamps?.AddTo(scene, observation, blur);

        // What was sharp stays exactly as it was.
        return
        [
            .. observation
                .CutToFrame(scene)
                .Zip(tile.Colours, (restored, input) =>
                    restored.Set(restored, input, lengths, (now, was, length) => MulAdd(now - was, Min(length, 1), was))
                ),
        ];
    }

    // Without its zeros, which no two lengths share.
    private static Spectrum MeanPower(SmearField field, int width, int height)
    {
        const int Side = 4;
        Smear[] smears =
        [
            .. Enumerable
                .Range(0, Side * Side)
                .Select(i =>
                    field[
                        ((2 * i) + 1) * field.X.Width / (2 * Side * Side),
                        ((2 * (i % Side)) + 1) * field.X.Height / (2 * Side)
                    ]
                ),
        ];
        return Spectrum.OfGain(width, height, (fx, fy) =>
        {
            Lanes sum = Lanes.Zero;
            foreach (Smear smear in smears)
            {
                sum += LineBlur.Envelope((fx * (float)smear.X) + (fy * (float)smear.Y));
            }

            return sum / smears.Length;
        });
    }
}
