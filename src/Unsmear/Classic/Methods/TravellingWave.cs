using System.Globalization;
using Unsmear.Blurs;
using Unsmear.Metrics;

namespace Unsmear.Classic;

/// <summary>
/// Cai's recursion (2003, equations 14 and 19). The slope of a smeared picture is the scene less its own copy one smear
/// back, so f(p) = L·∂g(p) + f(p − d), from a start where the scene is black. Along an axis that is exact. Nothing
/// damps it: noise is multiplied by L and adds up along the way, and a wrong start repeats to the far side.
/// </summary>
internal sealed class TravellingWave : ClassicMethod
{
    private const double RuinousNoise = 0.05;

    public override Takes Takes => Takes.Nothing;

    public override string Needs => "one straight smear of at least 2 px";

    public override bool Accepts(FramedBlur blur) => blur.Blur is LineBlur { Defocus: 0, Length: >= 2 };

    public override IEnumerable<string> Warnings(Problem problem)
    {
        var line = (LineBlur)problem.Blur.Blur;
        double grown =
            Math.Min(problem.Noise, Imaging.Grain.Noise(problem.Data))
            * line.Length
            * Math.Sqrt(Math.Max(problem.Data.Width, problem.Data.Height) / line.Length);
        if (grown > RuinousNoise)
        {
            yield return string.Create(
                CultureInfo.InvariantCulture,
                $"The travelling wave will amplify this picture's noise to about {grown * 100:0}% of white; "
                    + $"tikhonov-rows or the default would not."
            );
        }

        if (problem.Blur.Edges != Edges.Diffused)
        {
            yield return "The travelling wave needs diffused edges; with others its start is a guess, "
                + "whose error repeats across the picture.";
        }
    }

    public override Solution Solve(Problem problem, NamedMethod parameters)
    {
        (FramedBlur blur, Smear smear) = (problem.Blur, ((LineBlur)problem.Blur.Blur).Smear);
        bool known = blur.Edges is Edges.Diffused or Edges.Zero;

        // The recursion runs down the rows, a vector of columns at a time.
        bool turn = Math.Abs(smear.X) > Math.Abs(smear.Y);
        Plane data = turn ? problem.Data.Transposed() : problem.Data;
        (EdgeAxis across, EdgeAxis down) = turn ? (blur.Down, blur.Across) : (blur.Across, blur.Down);
        smear = turn ? new Smear(smear.Y, smear.X) : smear;
        Plane padded =
            smear.X == 0
                ? AlongColumns(data, turn ? blur.Kernel!.Transposed() : blur.Kernel!, known)
                : Oblique(data, smear * Math.Sign(smear.Y), across, down, known);
        Plane scene = padded.Crop(across.SceneStart, down.SceneStart, across.Scene, down.Scene);
        return new Solution(turn ? scene.Transposed() : scene);
    }

    // The difference of two blurred neighbours holds only the kernel's ends, which gives the newest sample.
    private static Plane AlongColumns(Plane data, Plane kernel, bool startsBlack)
    {
        int extent = kernel.Height - 1;
        var scene = new Plane(data.Width, data.Height + extent);
        (int Back, double Weight)[] steps =
        [
            .. Enumerable
                .Range(1, kernel.Height)
                .Select(back => (back, (double)(back > extent ? 0 : kernel[0, back]) - kernel[0, back - 1]))
                .Where(step => step.Item2 != 0),
        ];
        Work.Each(data.Width, x =>
        {
            var values = new double[scene.Height + 1];
            Array.Fill(values, startsBlack ? 0 : data[x, 0]);
            for (int y = 0; y < data.Height; y++)
            {
                double rest = data[x, y] - (y > 0 ? data[x, y - 1] : values[0]);
                foreach ((int back, double weight) in steps)
                {
                    rest -= weight * values[y + extent + 1 - back];
                }

                values[y + extent + 1] = rest / kernel[0, 0];
            }

            for (int y = 0; y < scene.Height; y++)
            {
                scene[x, y] = (float)values[y + 1];
            }
        });
        return scene;
    }

    private static Plane Oblique(Plane data, Smear smear, EdgeAxis across, EdgeAxis down, bool startsBlack)
    {
        Plane padded = startsBlack
            ? new Plane(across.Padded, down.Padded).Paste(data, across.Before, down.Before)
            : data.Window(-across.Before, -down.Before, across.Padded, down.Padded);
        Plane slope = WaveResidual.Slope(padded.Shifted(-smear.X / 2, -smear.Y / 2), smear),
            scene = padded.Clone();
        for (int y = (int)Math.Ceiling(smear.Y); y < scene.Height; y++)
        {
            // Only rows that are finished may be read, so a short smear gets fewer to interpolate from.
            int top = (int)Math.Floor(y - smear.Y) - 1;
            Plane earlier = scene
                .Window(0, top, scene.Width, Math.Min(4, y - top))
                .Shifted(-smear.X, y - smear.Y - top)
                .Crop(0, 0, scene.Width, 1);
            scene.Paste(earlier.Map(slope.Crop(0, y, scene.Width, 1), (before, change) => before + change), 0, y);
        }

        return scene;
    }
}
