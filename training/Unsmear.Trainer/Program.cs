using System.Globalization;
using Unsmear;
using Unsmear.Networks;
using Unsmear.Trainer;
using Unsmear.Training;
using Unsmear.Training.Layers;
using Unsmear.Training.Lessons;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

int count = 0;
if (
    args
        is not [
            ("judge" or "parts" or "reader" or "close" or "prior" or "rough" or "text" or "lags" or "detector")
            and string model,
            string photos,
            string work,
            string output,
            .. var rest,
        ]
    || rest.Length > 1
    || (rest is [string number] && !(int.TryParse(number, CultureInfo.InvariantCulture, out count) && count >= 20))
)
{
    Console.Error.WriteLine(
        "Usage: Unsmear.Trainer judge|parts|reader|close|prior|rough|text|lags|detector PHOTOS WORK WEIGHTS [COUNT]"
    );
    Console.Error.WriteLine(
        "Trains one model on the folder PHOTOS, keeps its lessons or checkpoints in the folder WORK, "
            + "and writes WEIGHTS."
    );
    Console.Error.WriteLine("COUNT, at least 20, is the number of lessons or steps.");
    Console.Error.WriteLine("With more steps than the shipped weights had, training goes on from WEIGHTS.");
    Console.Error.WriteLine("Text is drawn in the fonts under UNSMEAR_FONTS, or else under /usr/share/fonts.");
    return 2;
}

try
{
    var shelf = new PhotoShelf(photos);
    if (model == "judge")
    {
        TrainJudge(shelf, count > 0 ? count : 3000);
    }
    else if (model == "parts")
    {
        TrainParts(new LayeredCamera(shelf), count > 0 ? count : 1600);
    }
    else
    {
        Course course = model switch
        {
            "reader" => Course.Reader,
            "close" => Course.Close,
            "rough" => Course.Rough,
            "text" => TextCourses.Prior,
            "lags" => TextCourses.Estimator,
            "detector" => TextCourses.Detector,
            _ => Course.Prior,
        };
        using Learner network = NetworkTraining.Train(
            course,
            count > 0 ? count : course.Steps,
            new Shelves(shelf, Environment.GetEnvironmentVariable("UNSMEAR_FONTS") ?? "/usr/share/fonts"),
            work,
            count > course.Steps && File.Exists(output) ? Read(output) : null,
            sofar => Write(output, sofar.Arrays)
        );
        Write(output, network.Arrays, asHalves: model is "text" or "lags" or "detector");
        Write(Path.ChangeExtension(output, "probe"), network.Probe());
    }

    return 0;
}
catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}

void TrainJudge(PhotoShelf shelf, int lessonCount)
{
    var folder = new LessonFolder(work);
    var camera = new SimulatedCamera(shelf);
    folder.Fill(
        lessonCount,
        (number, stream) => Teacher.TeachAny(camera.Take(number), Dice.For(~number)).Write(stream),
        ShowProgress
    );
    Lesson[] lessons = folder.Read(lessonCount, Lesson.Read);
    float[][] arrays = JudgeTraining.Train(lessons, Console.Error);
    Write(output, arrays);
    var blind = Enumerable.Range(0, Lesson.Folds).Select(fold => JudgeTraining.BlindTo(arrays, fold)).ToList();
    Console.WriteLine(CalibrationReport.Of(fold => blind[fold], lessons));
}

void TrainParts(LayeredCamera camera, int photographs)
{
    var folder = new LessonFolder(work);
    folder.Fill(
        photographs,
        (number, stream) => Weights.Write(stream, [.. PartLesson.Of(camera.Take(number)).Select(part => part.Row)]),
        ShowProgress
    );
    (float[][] arrays, string report) = PartTraining.Train(
        folder.Read(photographs, stream => Array.ConvertAll(Weights.Read(stream), PartLesson.Read))
    );
    Write(output, arrays);
    Console.WriteLine(report);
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
