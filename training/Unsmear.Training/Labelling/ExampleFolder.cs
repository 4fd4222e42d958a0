namespace Unsmear.Training.Labelling;

/// <summary>Examples on disk, one photograph a file, so that an interrupted run goes on where it stopped.</summary>
internal sealed class ExampleFolder(string folder)
{
    /// <summary>Has whichever of the first so many files are missing written, one on each core.</summary>
    public void Fill(int count, Action<int, Stream> write, Action<int> finished)
    {
        Directory.CreateDirectory(folder);
        int[] missing = [.. Enumerable.Range(0, count).Where(number => !File.Exists(PathOf(number)))];
        Work.Each(missing.Length, i =>
        {
            using Recycling scope = Recycling.Open();
            (int number, string part) = (missing[i], $"{PathOf(missing[i])}.part");
            using (FileStream stream = File.Create(part))
            {
                write(number, stream);
            }

            File.Move(part, PathOf(number), overwrite: true);
            finished(number);
        });
    }

    /// <summary>Those of the first so many that exist.</summary>
    public T[] Read<T>(int count, Func<Stream, T> read) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(PathOf)
                .Where(File.Exists)
                .Select(path =>
                {
                    using FileStream stream = File.OpenRead(path);
                    return read(stream);
                }),
        ];

    private string PathOf(int number) => Path.Join(folder, FormattableString.Invariant($"{number:000000}.example"));
}
