using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>
/// Counts a job's tries that never ended, as bytes of a file in the output folder. The server's count of deliveries
/// will not do, since it also rises whenever a worker hands the job back.
/// </summary>
internal sealed class TryCount : IDisposable
{
    private const int Most = 5;

    private readonly string path;

    /// <exception cref="UnsmearException">The job has taken too many workers down.</exception>
    public TryCount(Job job)
    {
        path = Path.Join(OutputFolder.StateOf(job.Folder), $"tries-{Stamps.OfText(job.Format()):x16}");
        if (Stamps.OfFile(path)?.Size >= Most)
        {
            Dispose();
            throw new UnsmearException("Its workers kept stopping.");
        }

        FileErrors.Writing(path, () => File.AppendAllText(path, "."));
    }

    public void Dispose() => FileErrors.Writing(path, () => File.Delete(path));
}
