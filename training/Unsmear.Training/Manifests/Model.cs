using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.LagSpace;
using Unsmear.Estimation.Lettering;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Proposers;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Mixing;
using Unsmear.Priors;
using Unsmear.Ranking;
using Unsmear.Scenes;
using Unsmear.Solvers;
using Unsmear.Solvers.Lettering;
using Unsmear.Training.Lettering;
using Unsmear.Training.Photography;

namespace Unsmear.Training.Manifests;

/// <summary>A trained model: where it ships, what it learned from, and what it is shown.</summary>
/// <param name="Name">Its name for the trainer.</param>
/// <param name="Folder">Its folder in the library.</param>
/// <param name="Data">What it learned from.</param>
/// <param name="Inputs">
/// Its inputs in their order, each with its root mean square on fixed pictures by today's code.
/// </param>
internal sealed record Model(
    string Name,
    string Folder,
    string Data,
    Func<IEnumerable<(string Name, double Size)>> Inputs
)
{
    private const string Simulated = "the simulated camera",
        Text = "the text camera";

    private static readonly LineBlur Line = new(11, 30);

    private static readonly string[] LagInputs =

        [
            "autocorrelation across",
            "autocorrelation down",
            "squashed autocorrelation across",
            "squashed autocorrelation down",
            "whitened autocorrelation",
            "whitened squashed autocorrelation",
            "root cepstrum",
            "cepstrum, low floor",
            "cepstrum, middle floor",
            "cepstrum, high floor",
            "squashed cepstrum",
            "lag across",
            "lag down",
            "lag's length",
            "contrast",
            "lag over the window's size",
        ],
        PriorInputs =

        [
            "detail",
            "careful correction",
            "bold correction",
            "blue detail",
            "red detail",
            "blue correction",
            "red correction",
            "brightness",
            "facts",
        ];

    private Model(string name, string folder, string data, IReadOnlyList<string> names, Func<Plane[]> planes)
        : this(name, folder, data, () => Sizes(names, planes())) { }

    public static IReadOnlyList<Model> All { get; } =
    [
        new(
            "scorer",
            "Estimation/Scoring",
            "the product's own candidates for the simulated camera's photographs",
            ScorerInputs
        ),
        new("lags", "Estimation/LagSpace", Text, LagInputs, () => LagFeatures.Of(Image.Grey.Crop(0, 0, 96, 56))),
        new("map", "Estimation/LagSpace", Simulated, LagInputs, () =>
            LagFeatures.Of(Image.Grey.Crop(0, 0, LagMap.Window, LagMap.Window))
        ),
        new("detector", "Estimation/Lettering", Text, ["detail over contrast", "contrast"], () =>
            TextDetector.Views(Image.Grey)
        ),
        new("gate", "Estimation/Maps", Simulated, ["slope across", "slope down", "usual slope"], () =>
            SmearGate.Inputs(Image.Grey)
        ),
        new(
            "extent",
            "Ranking",
            "photographs with one blur all over them",
            [
                "slope across",
                "slope down",
                "usual slope",
                "coarse slope across",
                "coarse slope down",
                "usual coarse slope",
            ],
            () => BlurExtent.Inputs(Image.Grey, mostPatches: 2)
        ),
        new(
            "outline",
            "Estimation/Maps",
            Simulated,
            [
                "luma",
                "gently restored luma",
                "boldly restored light",
                "brightness",
                "red tint",
                "blue tint",
                "restored red tint",
                "restored blue tint",
                "hint",
            ],
            () =>
                OutlineNetwork.Inputs(
                    Image.Colours,
                    new SmearFrame(Line.Smear, Image.Bounds.Middle, 64, 48),
                    new Plane(64, 48)
                )
        ),
        new("prior", "Priors", "uniform blurs that are closely known", PriorInputs, () => PriorViews(0)),
        new("rough", "Priors", "shake under inexact PSFs", PriorInputs, () => PriorViews(1)),
        new("text", "Priors", Text, ["Tikhonov's solution", "data", "seen", "burnt out", "PSF", "facts"], () =>
            TextExamples.Inputs(new TextProblem(Image.Colours, Line, isLinear: true, TextExamples.Margin))
        ),
        new(
            "mixer",
            "Mixing",
            "the product's own drafts of the simulated camera's photographs",
            Drafts.InputNames,
            MixerInputs
        ),
    ];

    private static MaskedImage Image =>
        MaskedImage.Of(
            Camera.Take(Scene.Leaves(178, 146, 3, 3), Camera.Straight(Line.Length, Line.Angle), 11, 0.01, true).Blurred
        );

    private static IEnumerable<(string, double)> Sizes(IReadOnlyList<string> names, Plane[] planes) =>
        planes.Length == names.Count
            ? names.Zip(planes, (name, plane) => (name, Math.Sqrt(plane.MeanProduct(plane))))
            : throw new InvalidOperationException($"There are {planes.Length} inputs, but names for {names.Count}.");

    // Searches wander with the processor's rounding, so the candidates are stated. Their proposers' own diagnostics are
    // held only by name, in the weights.
    private static IEnumerable<(string, double)> ScorerInputs()
    {
        var spectra = new SpectrumSet(Image, Gamma.Auto);
        var thing = RegionProposal.Of(new MovingObject(new Box(30, 30, 90, 70), Line));
        CandidateSearch search = new CandidateSearch(spectra, CancellationToken.None).Admit(
            LineProposer.Offer(SpectralMatch.Of(spectra.Likeliest, Line), 0.1),
            new Candidate(Shutter.KernelOf(Paths.Straight(Line.Smear)), Origin.Kernel),
            new Candidate(new ObjectsBlur([thing.ToObject()]), Origin.Thing) { Support = thing }
        );
        return from feature in search.Features.SelectMany(each => each.Facts.Concat(each.Scores))
            group feature.Value by feature.Name into values
            select (values.Key, Math.Sqrt(values.Average(value => value * value)));
    }

    private static Plane[] PriorViews(double caution)
    {
        var statistics = new Statistics(0.01, 0.012, Statistics.UsualDetail, true)
        {
            Prior = Prior.Learned,
            Caution = caution,
        };
        var solver = new UniformSolver(Image, null, Line, statistics, Quality.Balanced);
        ScenePrior prior = solver.SolveClassically(null, 1, CancellationToken.None).Prior;
        float[] values = SceneNetwork.Facts(Line.Smear, prior.Facts(0));
        var facts = new Plane(values.Length, 1);
        values.CopyTo(facts.Row(0));
        return [.. prior.Views(solver.Scene, null), facts];
    }

    private static Plane[] MixerInputs()
    {
        MaskedImage image = Image;
        Drafts drafts = new MapDrafts(image, Line, 0.7, [], CancellationToken.None).Over(
            image.Bounds,
            image.Grey.Map(image.Grey.Gaussian(2), (v, around) => v - around)
        );
        return [.. drafts.Views, .. drafts.Cells];
    }
}
