using System.Text.Json;
using Unsmear.Ranking;

namespace Unsmear.Workbench;

/// <summary>
/// One pass through a clip for its timeline: each frame's time, the size of its blur as <c>rank</c> gives it, and a
/// grey thumbnail. It starts when it is first asked for, and leaves all cores but one to the restoration.
/// </summary>
internal sealed class ClipSurvey(Clip clip) : IDisposable
{
    private const int ThumbnailSide = 80,
        MostTold = 2000;

    private readonly CancellationTokenSource stop = new();
    private readonly List<Entry> entries = [];
    private Task? pass;

    /// <summary>How many frames there are; null until all have been seen.</summary>
    public int? Count => pass is { IsCompletedSuccessfully: true } ? entries.Count : null;

    /// <summary>Writes the frames that are known from this number on, and their count once that is.</summary>
    public void Describe(Utf8JsonWriter writer, int first)
    {
        lock (entries)
        {
            pass ??= Task.Factory.StartNew(Run, stop.Token, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            if (pass.IsFaulted)
            {
                pass.GetAwaiter().GetResult();
            }

            JsonFields.WriteNumbers(writer, ("count", Count));
            JsonFields.WriteList(writer, "frames", entries.Skip(first - 1).Take(MostTold), (each, entry) =>
                JsonFields.WriteNumbers(each, ("time", entry.Time), ("extent", entry.Extent))
            );
        }
    }

    public Picture Thumbnail(int number)
    {
        lock (entries)
        {
            Entry entry = entries.ElementAtOrDefault(number - 1)
                ?? throw new UnsmearException($"Frame {number} has not been read yet.");
            return Picture.FromBytes(entry.Thumbnail, entry.Width, entry.Thumbnail.Length / entry.Width);
        }
    }

    // Windows cannot delete the clip until ffmpeg has let go of it.
    public void Dispose()
    {
        stop.Cancel();
        Task.WaitAny([pass ?? Task.CompletedTask], TimeSpan.FromSeconds(5));
    }

    private void Run()
    {
        using Work.Limit alone = Work.Within(Cores.One);
        foreach (Clip.Decoded frame in clip.Frames(stop.Token))
        {
            using Recycling scope = Recycling.Open();
            Plane luma = frame.ReadLuma();
            var small = new Picture(
                luma.Pooled((Math.Max(luma.Width, luma.Height) + ThumbnailSide - 1) / ThumbnailSide)
            );
            var bytes = new byte[small.Bounds.Area];
            small.CopyToBytes(bytes);
            var entry = new Entry(
                Math.Round(frame.Time.TotalSeconds, 3),
                Math.Round(BlurExtent.Of(luma), 2),
                bytes,
                small.Width
            );
            lock (entries)
            {
                entries.Add(entry);
            }
        }
    }

    private sealed record Entry(double Time, double Extent, byte[] Thumbnail, int Width);
}
