using Unsmear.Batch.Folders;

namespace Unsmear.Batch.Queue;

/// <summary>Does the frames of jobs, for one thread of a worker.</summary>
/// <param name="frames">The worker's bound on memory.</param>
/// <param name="roots">The folders that it may read and write; none for any.</param>
/// <param name="crowded">Whether the worker's other threads keep the cores busy.</param>
internal sealed class JobRunner(FrameWorker frames, IReadOnlyList<string> roots, bool crowded)
{
    private readonly string name = $"{Random.Shared.NextInt64():x16}";
    private (long Stamp, RestoreOptions Options)? known;

    /// <summary>
    /// The results of the frames that still needed work. A job that was done before, or overruled since, gives none.
    /// </summary>
    /// <param name="job">The job.</param>
    /// <param name="countsTry">Whether to count this try, as for a job that may be taking its workers down.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="FolderBusyException">A local run has the folder.</exception>
    /// <exception cref="StorageException">This worker cannot reach or write the files, though another may.</exception>
    public List<FrameResult> Run(Job job, bool countsTry, CancellationToken cancellation)
    {
        Frame[] all = [.. job.Frames.Select(frame => new Frame(frame.Input, Path.Join(job.Folder, frame.Name)))];
        int[] asked = [.. Enumerable.Range(0, all.Length).Where(i => job.Frames[i].Name is not null)];
        try
        {
            Check(job);
            if (OptionsOf(job) is not { } options)
            {
                return [];
            }

            using var folder = new OutputFolder(job.Folder, options, name);
            using TryCount? tries = countsTry ? new TryCount(job) : null;
            string[] inputs = Array.ConvertAll(all, frame => frame.Input);
            JournalMark[] marks =
            [
                .. JournalMark.Of(inputs, folder).Select(mark => mark with { Options = job.OptionsStamp }),
            ];
            var requests = new Lazy<Request[]>(() =>
                frames.RequestsFor(inputs, job.Earlier, options, job.PixelLimit, cancellation)
            );

            // A file that has appeared since is an earlier delivery's result, or someone else's; either way it stays.
            return
            [
                .. asked
                    .Where(i => Stamps.OfFile(all[i].Output) is not { } there || there == job.Frames[i].Replaces)
                    .Select(i =>
                        FrameResult.Attempt(
                            all[i],
                            () =>
                                new FrameResult(
                                    all[i],
                                    frames.Restore(
                                        all[i],
                                        requests.Value[i],
                                        job.PixelLimit,
                                        crowded,
                                        (result, pages) => folder.Place(job.Frames[i].Name!, marks[i], result, pages),
                                        cancellation
                                    )
                                ),
                            passes: error => error is StorageException
                        )
                    ),
            ];
        }
        catch (UnsmearException error)
            when (error is not (DiskFullException or FolderBusyException or StorageException))
        {
            return [.. asked.Select(i => FrameResult.Failed(all[i], FlagNames.In(error)))];
        }
    }

    // Anyone who can reach the queue can write a job, so none is taken on trust.
    private void Check(Job job)
    {
        string[] outputs =
        [
            .. job.Frames.Select(frame => frame.Name).OfType<string>().Select(output => Path.Join(job.Folder, output)),
        ];
        string[] paths =
        [
            OutputFolder.StateOf(job.Folder),
            .. outputs,
            .. job.Frames.Select(frame => frame.Input).Append(job.Earlier).OfType<string>(),
        ];
        if (
            paths.Any(path => path.Contains('\0') || !Path.IsPathFullyQualified(path) || path != Path.GetFullPath(path))
            || outputs.Any(output => Formats.OfName(output) is null)
        )
        {
            throw new UnsmearException("The job's paths must be full ones, and its outputs pictures below its folder.");
        }

        if (
            roots.Count > 0
            && paths.FirstOrDefault(path => !roots.Any(root => SafeFile.IsInside(path, root))) is { } outside
        )
        {
            throw new StorageException($"{outside} lies outside the worker's --root.");
        }

        if (
            outputs.FirstOrDefault(output =>
                File.Exists(output) && job.Frames.Any(frame => SafeFile.AreSame(frame.Input, output))
            ) is
            { } input
        )
        {
            throw SafeFile.IsAnInput(input);
        }
    }

    private RestoreOptions? OptionsOf(Job job)
    {
        string inForce = OutputFolder.OptionsIn(job.Folder)
            ?? throw new StorageException(
                $"The worker cannot see the batch in {job.Folder}; "
                    + "the storage must have the same path on every machine."
            );
        if (Stamps.OfText(inForce) != job.OptionsStamp)
        {
            return null;
        }

        known =
            known?.Stamp == job.OptionsStamp ? known : (job.OptionsStamp, OptionsJson.Parse(job.Options ?? inForce));
        return known.Value.Options;
    }
}
