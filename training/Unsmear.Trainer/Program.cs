using System.Globalization;
using Unsmear;
using Unsmear.Networks;
using Unsmear.Trainer;
using Unsmear.Training.Labelling;
using Unsmear.Training.Manifests;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

int count = 0;
string[] models = [.. Model.All.Select(each => each.Name)];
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
    Console.Error.WriteLine(
        "The scorer goes on from WEIGHTS if that exists, and the others with more steps than they had."
    );
    Console.Error.WriteLine("Text is drawn in the fonts under UNSMEAR_FONTS, or else under /usr/share/fonts.");
    return 2;
}

try
{
    var shelf = new PhotoFolder(photos);
    if (model == "scorer")
    {
        count = count > 0 ? count : 3000;
        TrainScorer(shelf, count);
    }
    else
    {
        TrainingTask task = model switch
        {
            "gate" => TrainingTask.Gate,
            "extent" => TrainingTask.Extent,
            "map" => TrainingTask.Map,
            "mixer" => TrainingTask.Mixer(MixerExamples(shelf)),
            "outline" => TrainingTask.Outline,
            "rough" => TrainingTask.Rough,
            "text" => TextTasks.Prior,
            "lags" => TextTasks.Estimator,
            "detector" => TextTasks.Detector,
            _ => TrainingTask.Prior,
        };
        count = count > 0 ? count : task.Steps;
        using Learner network = NetworkTraining.Train(
            task,
            count,
            new TrainingData(shelf, Environment.GetEnvironmentVariable("UNSMEAR_FONTS") ?? "/usr/share/fonts"),
            work,
            count > task.Steps && File.Exists(output) ? Read(output) : null,
            sofar => Write(output, sofar.Arrays)
        );
        Write(
            output,
            network.Arrays,
            asHalves: model is "gate" or "extent" or "mixer" or "map" or "text" or "lags" or "detector"
        );
        Write(Path.ChangeExtension(output, "probe"), network.Probe());
    }

    Manifest.Of(Model.All.Single(each => each.Name == model), output, count).WriteBeside(output);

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
    folder.Fill(exampleCount, (number, stream) => ScorerExamples.Numbered(camera, number).Write(stream), ShowProgress);
    LabelledCandidates[] examples = folder.Read(exampleCount, LabelledCandidates.Read);
    float[][] arrays = ScorerTraining.Train(examples, File.Exists(output) ? Read(output) : null, Console.Error);
    Write(output, arrays);
    var blind = Enumerable
        .Range(0, LabelledCandidates.Folds)
        .Select(fold => ScorerTraining.BlindTo(arrays, fold))
        .ToList();
    Console.WriteLine(
        CalibrationReport.Of(fold => blind[fold], Array.FindAll(examples, each => each.Set != ExampleSet.Hinted))
    );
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
