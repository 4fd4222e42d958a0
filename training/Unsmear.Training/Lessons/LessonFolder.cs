using Unsmear.Training.Photography;

namespace Unsmear.Training.Lessons;

/// <summary>Lessons on disk, one a file, so that an interrupted run goes on where it stopped.</summary>
internal sealed class LessonFolder(string folder)
{
    /// <summary>Makes whichever of the first so many lessons are missing, one on each core.</summary>
    public void Fill(SimulatedCamera camera, int count, Action<int> finished)
    {
        Directory.CreateDirectory(folder);
        int[] missing = [.. Enumerable.Range(0, count).Where(number => !File.Exists(PathOf(number)))];
        Work.Each(missing.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            (int number, string part) = (missing[i], $"{PathOf(missing[i])}.part");
            Lesson lesson = Teacher.TeachAny(camera.Take(number), Dice.For(~number));
            using (FileStream stream = File.Create(part))
            {
                lesson.Write(stream);
            }

            File.Move(part, PathOf(number), overwrite: true);
            finished(number);
        });
    }

    /// <summary>Those of the first so many lessons that exist.</summary>
    public Lesson[] Read(int count) => [.. Enumerable.Range(0, count).Select(PathOf).Where(File.Exists).Select(path =>
    {
        using FileStream stream = File.OpenRead(path);
        return Lesson.Read(stream);
    })];

    private string PathOf(int number) => Path.Join(folder, FormattableString.Invariant($"{number:000000}.lesson"));
}
