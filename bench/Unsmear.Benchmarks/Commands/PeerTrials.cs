using Unsmear.Files;
using Unsmear.Numerics;

namespace Unsmear.Benchmarks.Commands;

/// <summary>Whole commands in turn with OpenCV and scikit-image, which <c>bench/peers.py</c> runs.</summary>
/// <param name="trial">Where to work.</param>
/// <param name="photos">A folder of sharp photos, of which the largest is used; null for a drawn scene.</param>
internal sealed class PeerTrials(Trial trial, string? photos)
{
    private const int Runs = 2,
        Frames = 200;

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
        Console.WriteLine("| Job | Unsmear | Peer | Times as fast |\n|---|---|---|---|");
        Compare(
            $"{Frames} frames of 2048x1024, `fast`, told 50 px along the rows",
            "opencv",
            (2048, 1024),
            (50, 0),
            Frames,
            ".pgm"
        );
        Compare("The same at 10°", "opencv", (2048, 1024), (50, 10), Frames, ".pgm");
        Compare("A PGM of 300x300, told nothing", "opencv", (300, 300), (15, 30), 1, ".pgm");
        Compare("A PNG of 2048x1024, told nothing", "scikit-image", (2048, 1024), (30, 135), 1, ".png");
    }

    private void Compare(
        string job,
        string peer,
        (int Width, int Height) size,
        (int Length, int Angle) smear,
        int count,
        string type
    )
    {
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
                ? $"$unsmear restore in -o out --quality fast --length {smear.Length} --angle {smear.Angle}"
                : $"$unsmear restore {first} -o out/0{type}",
            $"{Peers} {peer} in out {smear.Length} {smear.Angle}",
        ];
        var runs = Enumerable
            .Range(0, Runs * lines.Length)
            .Select(run => (Tool: run % lines.Length, Result: Measure(lines[run % lines.Length])))
            .ToList();
        var best = runs.GroupBy(run => run.Tool, run => run.Result)
            .Select(own => own.MinBy(each => each.Seconds))
            .ToList();
        Console.WriteLine(
            $"| {job} | {Cell(best[0])} | {peer}: {Cell(best[1])} | {best[1].Seconds / best[0].Seconds:0.0} |"
        );

        (double Seconds, double Gain) Measure(string line)
        {
            trial.Time("sh -c 'rm -rf out; sync'");
            return (
                trial.Time(line).Seconds,
                shot.GainOf(PictureFile.Read(Path.Join(trial.Folder, "out", $"0{type}")).Picture)
            );
        }

        string Cell((double Seconds, double Gain) run) =>
            $"{(count > 1 ? $"{count / run.Seconds:0} a second" : $"{run.Seconds:0.00} s")}, {run.Gain:+0.0;-0.0} dB";
    }
}
