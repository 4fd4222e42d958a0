using Unsmear.Imaging;

namespace Unsmear.Workbench;

/// <summary>An uploaded clip. ffmpeg needs a file, so it lies in a private folder until it is put away.</summary>
internal sealed class OpenClip : IDisposable
{
    // The frames around the one in view are kept decoded, up to this many pixels, so that scrubbing need not wait for
    // ffmpeg.
    private const long MostDecoded = 100_000_000;

    private readonly DirectoryInfo folder;
    private readonly Lock gate = new();
    private List<ClipFrame> near = [];
    private (int Number, Pyramid? Picture) shown;

    private OpenClip(DirectoryInfo folder, Clip clip, CancellationToken cancellation)
    {
        (this.folder, Clip) = (folder, clip);
        Decode(1, cancellation);

        // A header's count may be missing, or a little off.
        Frames = near.Count < Kept ? near.Count : clip.FrameCount ?? clip.Frames(cancellation).Count();
    }

    public Clip Clip { get; }

    public int Frames { get; }

    public long Pixels => (long)Math.Min(Frames, Kept) * Clip.Width * Clip.Height / 4;

    private int Kept => (int)Math.Clamp(MostDecoded / ((long)Clip.Width * Clip.Height), 2, 2000);

    /// <summary>Null if the bytes are no clip.</summary>
    public static OpenClip? Of(string name, ReadOnlySpan<byte> bytes, long pixelLimit, CancellationToken cancellation)
    {
        if (ClipNames.SafeExtension(bytes[..Math.Min(bytes.Length, Formats.HeadLength)], name) is not { } extension)
        {
            return null;
        }

        (DirectoryInfo folder, OpenClip? clip) = (Directory.CreateTempSubdirectory("unsmear-"), null);
        try
        {
            string path = Path.Join(folder.FullName, $"clip{extension}");
            File.WriteAllBytes(path, bytes);
            return clip = ClipNames.IsClip(path, cancellation)
                ? new OpenClip(folder, Clip.Open(path, pixelLimit, cancellation), cancellation)
                : null;
        }
        catch (IOException error)
        {
            throw new UnsmearException(
                $"The clip cannot be kept in the temporary folder ({error.Message.TrimEnd('.')}).",
                error
            );
        }
        finally
        {
            if (clip is null)
            {
                folder.Delete(recursive: true);
            }
        }
    }

    public Pyramid Frame(int number, CancellationToken cancellation)
    {
        using Recycling lasting = Recycling.Suspend();
        lock (gate)
        {
            if (shown.Number != number || shown.Picture is null)
            {
                shown = (
                    number,
                    new Pyramid((near.Find(frame => frame.Number == number) ?? Decode(number, cancellation)).Read())
                );
            }

            return shown.Picture;
        }
    }

    public void Dispose()
    {
        try
        {
            folder.Delete(recursive: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // Windows keeps a file that ffmpeg still reads. It stays in the temporary folder.
        }
    }

    private ClipFrame Decode(int number, CancellationToken cancellation)
    {
        int first = Math.Max(1, number - (Kept / 2));
        near = [];
        near = ClipFrame.Stretch(Clip.Frames(cancellation), first, number, first + Kept - 1);
        return near[number - first];
    }
}
