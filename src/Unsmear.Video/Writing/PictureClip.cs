using System.Text;

namespace Unsmear.Video;

/// <summary>Writes pictures of one size as a silent 8-bit clip, whole or not at all.</summary>
internal static class PictureClip
{
    /// <exception cref="UnsmearException">The name is no video's, is taken or cannot be written.</exception>
    public static void Write(
        IEnumerable<Picture> pictures,
        double rate,
        ClipOutput output,
        CancellationToken cancellation
    )
    {
        // The writer takes its facts from a clip, so the frames are first laid down raw.
        DirectoryInfo folder = Directory.CreateTempSubdirectory("unsmear-");
        try
        {
            string raw = Path.Join(folder.FullName, "frames.y4m");
            FileErrors.Writing(raw, () => WriteRaw(pictures, rate, raw));
            var facts = ClipFacts.Of(raw, long.MaxValue, cancellation);
            using var writer = new ClipWriter(facts, output, cancellation);
            foreach (RawFrame frame in ClipReader.Frames(facts, [], cancellation))
            {
                writer.Write(frame);
            }

            writer.Finish();
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void WriteRaw(IEnumerable<Picture> pictures, double rate, string path)
    {
        using FileStream file = File.Create(path);
        foreach (Picture picture in pictures)
        {
            var layout = new FrameLayout(picture.Width, picture.Height, 3, 8) { Shared = (2, 2) };
            string header = Invariant(
                $"YUV4MPEG2 W{picture.Width} H{picture.Height} F{Math.Round(1000 * rate)}:1000 Ip A1:1 C420jpeg\n"
            );
            var bytes = new byte[layout.FrameBytes];
            bytes.AsSpan().Fill(128);
            layout.Encode(picture.Colours is [var grey] ? new Picture(grey, grey, grey) : picture, bytes);
            file.Write(Encoding.ASCII.GetBytes($"{(file.Position == 0 ? header : "")}FRAME\n"));
            file.Write(bytes);
        }
    }
}
