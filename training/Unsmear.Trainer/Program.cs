using System.Globalization;
using Unsmear;
using Unsmear.Networks;
using Unsmear.Trainer;
using Unsmear.Training.Lessons;
using Unsmear.Training.Photography;
using Unsmear.Training.Scenery;

int count = 3000;
if (args is not [string photos, string work, string output, .. var rest] || rest.Length > 1
    || (rest is [string number] && !(int.TryParse(number, CultureInfo.InvariantCulture, out count) && count >= 20)))
{
    Console.Error.WriteLine("Usage: Unsmear.Trainer PHOTOS LESSONS WEIGHTS [COUNT]");
    Console.Error.WriteLine($"Photographs the folder PHOTOS COUNT times (at least 20), keeps the lessons in the folder LESSONS, and writes WEIGHTS.");
    return 2;
}

try
{
    var folder = new LessonFolder(work);
    folder.Fill(new SimulatedCamera(new PhotoShelf(photos)), count, done => Console.Error.Write($"\rLesson {done + 1} of {count}"));
    Lesson[] lessons = folder.Read(count);
    float[][] arrays = JudgeTraining.Train(lessons, Console.Error);
    using (FileStream stream = File.Create(output))
    {
        Weights.Write(stream, arrays);
    }

    var blind = Enumerable.Range(0, Lesson.Folds).Select(fold => JudgeTraining.BlindTo(arrays, fold)).ToList();
    Console.WriteLine(CalibrationReport.Of(fold => blind[fold], lessons));
    return 0;
}
catch (Exception error) when (error is UnsmearException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(error.Message);
    return 1;
}
