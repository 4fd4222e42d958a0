using System.Globalization;
using Unsmear;
using Unsmear.Networks;
using Unsmear.Trainer;
using Unsmear.Training;
using Unsmear.Training.Labelling;
using Unsmear.Training.Layers;
using Unsmear.Training.Manifests;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

int count = 0;
string[] models = ["scorer", "regions", .. Model.All.Select(each => each.Name)];
if (
    args is not [string model, string photos, string work, string output, .. var rest]
    || !models.Contains(model)
    || rest.Length > 1
    || (rest is [string number] && !(int.TryParse(number, CultureInfo.InvariantCulture, out count) && count >= 20))
)
{
    Console.Error.WriteLine("Usage: Unsmear.Trainer MODEL PHOTOS WORK WEIGHTS [COUNT]");
    Console.Error.WriteLine($"MODEL is one of {string.Join(", ", models)}.");
    Console.Error.WriteLine(
        "Trains one model on the folder PHOTOS, keeps its examples or checkpoints in the folder WORK, "
            + "and writes WEIGHTS."
    );
    Console.Error.WriteLine("COUNT, at least 20, is the number of examples or steps.");
    Console.Error.WriteLine("With more steps than the shipped weights had, training goes on from WEIGHTS.");
    Console.Error.WriteLine("Text is drawn in the fonts under UNSMEAR_FONTS, or else under /usr/share/fonts.");
    return 2;
}

try
{
    var shelf = new PhotoFolder(photos);
    if (model == "scorer")
    {
        TrainScorer(shelf, count > 0 ? count : 3000);
    }
    else if (model == "regions")
    {
        TrainRegionScorer(new LayeredCamera(shelf), count > 0 ? count : 1600);
    }
    else
    {
        TrainingTask task = model switch
        {
            "reader" => TrainingTask.Reader,
            "map" => TrainingTask.Map,
            "mixer" => TrainingTask.Mixer(MixerExamples(shelf)),
            "outline" => TrainingTask.Outline,
            "rough" => TrainingTask.Rough,
            "text" => TextTasks.Prior,
            "lags" => TextTasks.Estimator,
            "detector" => TextTasks.Detector,
            _ => TrainingTask.Prior,
        };
        using Learner network = NetworkTraining.Train(
            task,
            count > 0 ? count : task.Steps,
            new TrainingData(shelf, Environment.GetEnvironmentVariable("UNSMEAR_FONTS") ?? "/usr/share/fonts"),
            work,
            count > task.Steps && File.Exists(output) ? Read(output) : null,
            sofar => Write(output, sofar.Arrays)
        );
        Write(output, network.Arrays, asHalves: model is "mixer" or "map" or "text" or "lags" or "detector");
        Write(Path.ChangeExtension(output, "probe"), network.Probe());
        Manifest
            .Of(Model.All.Single(each => each.Name == model), output, count > 0 ? count : task.Steps)
            .WriteBeside(output);
    }

    return 0;
}
catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

void TrainScorer(PhotoFolder shelf, int exampleCount)
{
    var folder = new ExampleFolder(work);
    var camera = new SimulatedCamera(shelf);
    folder.Fill(
        exampleCount,
        (number, stream) => Labeller.LabelAny(camera.Take(number), RandomDraws.For(~number)).Write(stream),
        ShowProgress
    );
    LabelledCandidates[] examples = folder.Read(exampleCount, LabelledCandidates.Read);
    float[][] arrays = ScorerTraining.Train(examples, Console.Error);
    Write(output, arrays);
    var blind = Enumerable
        .Range(0, LabelledCandidates.Folds)
        .Select(fold => ScorerTraining.BlindTo(arrays, fold))
        .ToList();
    Console.WriteLine(CalibrationReport.Of(fold => blind[fold], examples));
}

void TrainRegionScorer(LayeredCamera camera, int photographs)
{
    var folder = new ExampleFolder(work);
    folder.Fill(
        photographs,
        (number, stream) => Weights.Write(stream, [.. LabelledRegion.Of(camera.Take(number)).Select(part => part.Row)]),
        ShowProgress
    );
    (float[][] arrays, string report) = RegionScorerTraining.Train(
        folder.Read(photographs, stream => Array.ConvertAll(Weights.Read(stream), LabelledRegion.Read))
    );
    Write(output, arrays);
    Console.WriteLine(report);
}

MixerExample[] MixerExamples(PhotoFolder shelf)
{
    const string Variable = "UNSMEAR_EXAMPLES";
    int wanted = int.TryParse(Environment.GetEnvironmentVariable(Variable), CultureInfo.InvariantCulture, out int given)
        ? given
        : 2100;
    var folder = new ExampleFolder(work);
    folder.Fill(wanted, (number, stream) => MixerExample.Of(shelf, number).Write(stream), ShowProgress);
    return folder.Read(wanted, MixerExample.Read);
}

static void ShowProgress(int number) => Console.Error.Write($"\rPhotograph {number + 1}");

static float[][] Read(string path)
{
    using FileStream stream = File.OpenRead(path);
    return Weights.Read(stream);
}

static void Write(string path, float[][] arrays, bool asHalves = false)
{
    using FileStream stream = File.Create(path);
    Weights.Write(stream, arrays, asHalves);
}
