using Unsmear.Networks;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Mixing;

/// <summary>What <see cref="MixerNetwork"/> says of each pixel.</summary>
/// <param name="Change">The change of the luma, but for the solver's part.</param>
/// <param name="SolverShare">The weight of the solver's draft.</param>
/// <param name="FilterShare">The weights of the filters' drafts together.</param>
/// <param name="Moved">The chance that the pixel is blurred, by which all of those are still to be multiplied.</param>
/// <param name="Sureness">The chance that the mix gains 1 dB around it.</param>
internal sealed record MixerAnswer(Plane Change, Plane SolverShare, Plane FilterShare, Plane Moved, Plane Sureness);

/// <summary>
/// A U-Net that gives each draft a weight at each pixel, and adds a small correction. It was trained on the drafts'
/// real mistakes, on squared error in which harm counts double.
/// </summary>
internal static class MixerNetwork
{
    public const string WeightsName = "mixer.weights";

    /// <summary>
    /// The places of its answers, each for the four pixels of a cell. The drafts' weights come first, in their order.
    /// </summary>
    public const int CorrectionAt = Drafts.Solver + 1,
        MovedAt = CorrectionAt + 1,
        SurenessAt = MovedAt + 1;

    /// <summary>The correction's unit, as a share of the contrast.</summary>
    public const float CorrectionGain = 0.5f;

    /// <summary>How far it sees, near enough.</summary>
    public const int Reach = 32;

    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(32),
        new(32) { Adds = 0 },
        new(48, Stride: 2),
        new(48) { Adds = 2 },
        new(64, Stride: 2),
        new(64) { Adds = 4 },
        new(64, Dilation: 2) { Adds = 5 },
        new(48, 1) { Adds = 3, Doubles = true },
        new(48) { Adds = 7 },
        new(32, 1) { Adds = 1, Doubles = true },
        new(32) { Adds = 9 },
        new(4 * (SurenessAt + 1)),
    ];

    public static Network Trained => field ??= new Network(Stages, Weights.Embedded(WeightsName));

    /// <summary>The SHA-256 of all weights that shape a mixed result, one file after another.</summary>
    public static string Hash =>
        field ??= Weights.Hash("prior.weights", "rough.weights", "gate.weights", "map.weights", WeightsName);

    public static MixerAnswer Ask(Drafts drafts)
    {
        (Plane[] views, Plane[] cells, Plane grey) = (drafts.Views, drafts.Cells, drafts.Grey);
        Plane[] said = [.. Enumerable.Range(0, SurenessAt + 1).Select(_ => Plane.Unset(grey.Width, grey.Height))];
        Trained.Stream(new Layer(grey.Width / 2, grey.Height / 2, (4 * views.Length) + cells.Length, (layer, y) =>
            {
                layer.Output.Unshuffle(views, 0, 2 * y, y);
                layer.Output.Interleave(cells, y, 4 * views.Length);
            }), 0, grey.Height / 2, (rows, y) => rows.Shuffle(y, said));

        // The solver's weight starts from its confidence.
        Plane solver = said[Drafts.Solver].Map(drafts.Facts[^1].Scaled(2, grey.Width, grey.Height), (a, b) => a + b),
            change = said[CorrectionAt].Map(drafts.Contrast, (v, size) => v * size * CorrectionGain),
            filters = grey.Blank();
        foreach ((Plane weight, Plane draft) in said.Zip(drafts.Changes[..Drafts.Solver]))
        {
            change.Set(weight, draft, change, MulAdd);
            filters.Set(filters, weight, (sum, v) => sum + v);
        }

        return new MixerAnswer(
            change,
            solver,
            filters,
            said[MovedAt].Map(LaneMath.Logistic),
            said[SurenessAt].Map(LaneMath.Logistic)
        );
    }
}
