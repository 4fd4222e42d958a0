using Unsmear.Imaging;

namespace Unsmear.Cli;

/// <summary>Where the aligned frames of a fusion go: a clip if the name is a video's, and else a folder.</summary>
internal sealed class StabilisedOutput(string name, IReadOnlyList<string> inputs, bool overwrite)
{
    private readonly bool isClip = Container.OfName(name) is not null;

    /// <summary>Throws if writing these frames would replace what must stay.</summary>
    public void Check(IEnumerable<ClipFrame> frames)
    {
        if (!isClip && (name == PictureStreams.Standard || File.Exists(name) || Formats.IsPictureName(name)))
        {
            throw new UsageException($"--stabilised needs a folder, or a clip's name that ends in {Container.Names}.");
        }

        foreach (string path in isClip ? [name] : frames.Select(frame => PathOf(frame.Number)))
        {
            PictureStreams.CheckOutput(path, inputs, overwrite);
        }
    }

    public void Write(
        FusedStill still,
        IEnumerable<ClipFrame> frames,
        FrameSource source,
        PictureStreams streams,
        CancellationToken cancellation
    )
    {
        IEnumerable<(int Number, Picture Picture)> aligned = still.Stabilised(frames);
        SafeFile.CreateFolder(isClip ? Path.GetDirectoryName(name) ?? "" : name);
        if (isClip)
        {
            PictureClip.Write(
                aligned.Select(each => each.Picture),
                source.Rate,
                new ClipOutput(name) { Overwrite = overwrite },
                cancellation
            );
            return;
        }

        foreach ((int number, Picture picture) in aligned)
        {
            streams.Write(source.FileLike(number, picture), PathOf(number), overwrite, cancellation);
        }
    }

    private string PathOf(int number) => Path.Join(name, FormattableString.Invariant($"{number:000000}.png"));
}
