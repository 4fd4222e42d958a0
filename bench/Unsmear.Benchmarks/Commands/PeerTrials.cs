using Unsmear.Files;
using Unsmear.Numerics;

namespace Unsmear.Benchmarks.Commands;

/// <summary>Whole commands in turn with OpenCV and scikit-image, which <c>bench/peers.py</c> runs.</summary>
/// <param name="trial">Where to work.</param>
/// <param name="photos">A folder of sharp photos, of which the largest is used; null for a drawn scene.</param>
internal sealed class PeerTrials(Trial trial, string? photos)
{
    private const int Runs = 2,
        Frames = 300;

    private static readonly string Peers =
        $"{Environment.GetEnvironmentVariable("PYTHON") ?? "python3"} {Path.GetFullPath("bench/peers.py")}";

    private readonly Plane scene = photos is null
        ? Scene.Leaves(2200, 1200).Planes[0]
        : Imaging.MaskedImage.Luma(
            Directory
                .GetFiles(photos)
                .Where(path => Formats.OfName(path) is not null)
                .Select(path => PictureFile.Read(path).Picture)
                .MaxBy(picture => picture.Bounds.Area)!
                .Colours
        );

    public void Run()
    {
        Console.WriteLine(
            "| Job | Unsmear, s | Peer, s | Times as fast | Copying, % of Unsmear's time | Unsmear, dB | Peer, dB |\n"
                + "|---|---|---|---|---|---|---|"
        );
        foreach (int angle in (int[])[0, 10])
        {
            string job = $"{Frames} PGM frames of 2048x1024, 50 px at {angle}°, `fast`";
            Compare(
                $"{job}, told the smear",
                "opencv",
                (2048, 1024),
                (50, angle),
                $"--length 50 --angle {angle}",
                ".pgm"
            );
            Compare($"{job}, `--sequence`", "opencv", (2048, 1024), (50, angle), "--sequence", ".pgm");
        }

        Compare("A PGM of 300x300, told nothing", "opencv", (300, 300), (15, 30), null, ".pgm");
        Compare("A PNG of 2048x1024, told nothing", "scikit-image", (2048, 1024), (30, 135), null, ".png");
    }

    // With flags it is a folder of frames at `fast`, and without them one picture.
    private void Compare(
        string job,
        string peer,
        (int Width, int Height) size,
        (int Length, int Angle) smear,
        string? flags,
        string type
    )
    {
        int count = flags is null ? 1 : Frames;
        int margin = (int)(0.6 * smear.Length) + 3;
        var whole = new Picture(scene.MirroredWindow(0, 0, size.Width + (2 * margin), size.Height + (2 * margin)));
        Shot shot = Camera.Smear(whole, smear.Length, smear.Angle);
        trial.Time("rm -rf in");
        Directory.CreateDirectory(Path.Join(trial.Folder, "in"));
        string first = trial.Save($"in/0{type}", shot.Blurred);
        Parallel.For(1, count, index => File.Copy(first, Path.Join(trial.Folder, "in", $"{index}{type}")));
        string[] lines =
        [
            count > 1
                ? $"$unsmear restore in -o out --quality fast {flags}"
                : $"$unsmear restore {first} -o out/0{type}",
            $"{Peers} {peer} in out {smear.Length} {smear.Angle}",
            "cp -r in out",
        ];
        var runs = Enumerable
            .Range(0, Runs * lines.Length)
            .Select(run => (Tool: run % lines.Length, Result: Measure(lines[run % lines.Length])))
            .ToList();
        var best = runs.GroupBy(run => run.Tool, run => run.Result)
            .Select(own => own.MinBy(each => each.Seconds))
            .ToList();
        Console.WriteLine(
            $"| {job} | {best[0].Seconds:0.00} | {best[1].Seconds:0.00} | {best[1].Seconds / best[0].Seconds:0.0} | "
                + $"{100 * best[2].Seconds / best[0].Seconds:0} | {best[0].Gain:0.0} | {best[1].Gain:0.0} |"
        );

        (double Seconds, double Gain) Measure(string line)
        {
            trial.Time("sh -c 'rm -rf out; sync'");
            return (
                trial.Time(line).Seconds,
                shot.GainOf(PictureFile.Read(Path.Join(trial.Folder, "out", $"0{type}")).Picture)
            );
        }
    }
}
