using Unsmear.Blurs;
using Unsmear.Fidelity;
using Unsmear.Networks;

namespace Unsmear.Priors;

/// <summary>
/// What four small networks have learned of print, plates and codes. They were trained together, with the data steps
/// between them, on squared error alone: what the data does not support comes out soft.
/// </summary>
/// <param name="step">What asks the data for corrections.</param>
/// <param name="data">The blurred picture, on the scene's canvas.</param>
/// <param name="seen">How fully each of its pixels was seen.</param>
/// <param name="inside">Where the picture lies on the canvas. Its corner is at even pixels.</param>
/// <param name="facts">The <see cref="Facts"/>.</param>
internal sealed class TextPrior(IDataStep step, Plane data, Plane seen, Box inside, float[] facts) : IPrior
{
    /// <summary>The size at which it knows text best: the pixels in a module, or in an eighth of a capital.</summary>
    public const double Unit = 3.2;

    public const int Rounds = 4;

    /// <summary>
    /// The planes that a round is shown at every pixel, and the values that it leaves the next in each cell.
    /// </summary>
    public const int Views = 5,
        Memory = 12;

    /// <summary>Keeps a correction finite where the blur passes nothing.</summary>
    public const float Ridge = 1e-3f;

    /// <summary>How far beyond the picture the networks work, in pixels.</summary>
    public const int Rim = 8;

    /// <summary>Brings the corrections to about the size of the other views.</summary>
    public const float CorrectionGain = 3;

    /// <summary>Turn the last round's first memory into the logarithm of the squared error that it expects.</summary>
    public const float ErrorGain = 4,
        ErrorBias = -3;

    private const string File = "text.weights";

    private static readonly Lazy<Network[]> Shipped = new(Load);

    private readonly Box cells = new Box(
        inside.X / 2,
        inside.Y / 2,
        (inside.Width + 1) / 2,
        (inside.Height + 1) / 2
    ).Grown(Rim / 2, Rim / 2);
    private Features? answer;
    private Plane? errors;

    /// <summary>The network of each round.</summary>
    public static IReadOnlyList<Network> Trained => Shipped.Value;

    /// <summary>The SHA-256 of its weights.</summary>
    public static string Hash => field ??= Weights.Hash(File);

    /// <summary>The weights of the careful and the bold correction.</summary>
    public static IReadOnlyList<float> CorrectionWeights { get; } = [0.05f, 0.002f];

    /// <summary>One round: a U-Net on cells of two pixels by two.</summary>
    public static IReadOnlyList<Stage> Stages { get; } =
    [
        new(32),
        new(32),
        new(64, Stride: 2),
        new(64),
        new(64, Stride: 2),
        new(64),
        new(64) { Adds = 4 },
        new(64, 1) { Adds = 3, Doubles = true },
        new(64),
        new(32, 1) { Adds = 1, Doubles = true },
        new(32),
        new(4 + Memory),
    ];

    int IPrior.Rounds => Rounds;

    /// <summary>
    /// The squared error that the last round expects, in each cell of the picture. It is set at the end.
    /// </summary>
    public Plane ExpectedErrors => errors ?? throw new InvalidOperationException("The prior has not finished.");

    public void Finish(Plane[] scene) =>
        errors = answer!
            .Channel(4)
            .Crop(Rim / 2, Rim / 2, cells.Width - Rim, cells.Height - Rim)
            .Map(v => LaneMath.Exp(Lane.Min(Lane.MulAdd(v, Lane.Of(ErrorGain), Lane.Of(ErrorBias)), 5)))
            .Lasting();

    /// <summary>
    /// What the first round has in place of a memory: the blur's gain at eight frequencies, and the exposure.
    /// </summary>
    /// <param name="blur">The blur.</param>
    /// <param name="levels">The contrast, in grey levels.</param>
    /// <param name="brightness">The mean over the contrast.</param>
    /// <param name="isLinear">Whether the picture is in linear light.</param>
    public static float[] Facts(IConvolution blur, float levels, float brightness, bool isLinear)
    {
        Spectrum response = blur.Response(48, 48);
        (int X, int Y)[] frequencies = [(1, 0), (1, 1), (0, 1), (1, -1), (4, 0), (3, 3), (0, 4), (3, -3)];
        return
        [
            .. frequencies.Select(at => (float)response.At(at.X, at.Y).Magnitude - 0.5f),
            0.3f * MathF.Log(levels / 50),
            0.3f * MathF.Log(Math.Abs(brightness) + 0.1f),
            isLinear ? 0.3f : -0.3f,
            0.5f,
        ];
    }

    public Penalty? Step(int round, Plane[] scene)
    {
        Improve(
            Trained[round],
            scene[0],
            Recycling.Only(() =>
            {
                Plane[] pulls = [step.Pull(0, scene[0], null)];
                return [.. CorrectionWeights.SelectMany(weight => step.Corrections(pulls, weight))];
            })
        );
        return null;
    }

    private void Improve(Network network, Plane scene, Plane[] corrections)
    {
        Plane[] views = [scene, .. corrections.Select(plane => plane.Map(v => v * CorrectionGain)), data, seen];
        var next = new Features(cells.Width, cells.Height, 4 + Memory);
        network.Stream(
            new Layer(cells.Width, cells.Height, (4 * Views) + Memory, (layer, y) => Gather(views, layer.Output, y)),
            0,
            cells.Height,
            (rows, y) => rows.Row(y).CopyTo(next.Row(y))
        );
        answer = next;
        scene.Set(scene, corrections[0], (v, by) => v + by);
        for (int y = 0; y < 2 * cells.Height; y++)
        {
            Span<float> from = answer.Row(y / 2)[(2 * (y % 2))..],
                to = scene.Row((2 * cells.Y) + y).Slice(2 * cells.X, 2 * cells.Width);
            for (int x = 0; x < to.Length; x++)
            {
                to[x] += from[(x / 2 * answer.Channels) + (x % 2)];
            }
        }
    }

    private static Network[] Load() =>
        [.. Weights.Embedded(File).Chunk(Stages.Count).Select(arrays => new Network(Stages, arrays))];

    // Each cell holds its four pixels of each view, and then the memory.
    private void Gather(Plane[] views, Features input, int y)
    {
        input.Unshuffle(views, 2 * cells.X, 2 * (cells.Y + y), y);
        for (int x = 0; x < cells.Width; x++)
        {
            (answer is null ? facts : answer.Cell(x, y)[4..]).CopyTo(input.Cell(x, y)[(4 * Views)..]);
        }

        input.ClearMargins(y);
    }
}
