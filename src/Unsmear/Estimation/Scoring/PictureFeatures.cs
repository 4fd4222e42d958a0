using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>What the scorer is told of the picture itself, whatever the candidate.</summary>
internal static class PictureFeatures
{
    private static readonly (int X, int Y)[] Directions = [(1, 0), (1, 1), (0, 1), (-1, 1)];

    public static (string, double)[] Of(SpectrumSet spectra)
    {
        (MaskedImage part, SpectralView view) = (
            spectra.FirstPart,
            spectra.View(linearLight: false, withoutLamps: false)
        );
        Plane grey = part.Grey;
        double noise = Math.Max(Grain.Noise(grey), part.Rounding),
            contrast = grey.Deviation();
        (string, double)[] spectrum = SceneShape("scene", view.Sharp);

        // The spectra keep what this makes, so it must outlast the scope.
        (bool hasLamps, CepstralRays rays) = (spectra.HasLamps, spectra.Likeliest.Cepstrum.Rays);
        using Recycling scope = Recycling.Open();
        Plane calm = grey.Gaussian(0.7);
        (string Name, double Value)[][] edges = Work.Select(Directions.Length, i =>
            Steepness(calm, Directions[i], noise)
        );
        return
        [
            ("noise", Math.Log(noise)),
            ("contrast", Math.Log(contrast + 1e-3)),
            ("brightness", grey.Mean()),
            ("colour", part.IsColour ? 1 : 0),
            ("lamps", hasLamps ? 1 : 0),
            ("burnt out", Math.Log(1.0001 - grey.ShareBelow(0.97f))),
            ("side", Math.Log(Math.Min(grey.Width, grey.Height))),
            .. spectrum,
            ("strongest ray", rays.Strength),
            ("strongest ray over the usual", rays.Prominence),
            ("echo", Math.Log(rays.Echo + 1)),
            .. edges[0].Select((first, i) => ($"least {first.Name}", edges.Min(each => each[i].Value))),
            .. edges[0].Select((first, i) => ($"greatest {first.Name}", edges.Max(each => each[i].Value))),
        ];
    }

    /// <summary>How much of the picture the gate takes to have moved, and how much to be still.</summary>
    public static (string, double)[] Of(SmearGate gate)
    {
        using Recycling scope = Recycling.Open();
        Plane moved = gate.Moved.Map(gate.Detail, (chance, detail) => chance * detail),
            still = gate.Detail.Map(moved, (all, part) => all - part);
        double share = moved.Mean() / gate.Detail.Mean();
        return
        [
            ("detail", gate.Detail.Mean()),
            ("gate's moving share", share),
            ("gate's odds", Math.Log((share + 0.003) / (1.003 - share))),
            ("gate's surest move", moved.Gaussian(2).Range().Greatest),
            ("gate's surest stillness", still.Gaussian(2).Range().Greatest),
        ];
    }

    /// <summary>
    /// The slope, bend, softness and lopsidedness that a fit gives the sharp scene. Under the true blur they are a
    /// photograph's.
    /// </summary>
    public static (string, double)[] SceneShape(string name, SpectrumFit fit)
    {
        double[] terms = fit.Rest[SpectrumFit.SceneAt..];
        return
        [
            ($"{name}'s level", Math.Clamp(terms[0] - fit.Rest[SpectrumFit.NoiseAt], -8, 16)),
            ($"{name}'s slope", terms[1]),
            ($"{name}'s bend", terms[2]),
            ($"{name}'s softness", terms[3]),
            ($"{name}'s lopsidedness", double.Hypot(terms[4], terms[5])),
            ($"{name}'s finer lopsidedness", double.Hypot(terms[6], terms[7])),
            ($"{name}'s power on the axes", Math.Max(terms[8], terms[9])),
        ];
    }

    // A sharp edge does most of its rise in one step, and a blurred one does not. High powers listen to the strongest
    // edges.
    private static (string, double)[] Steepness(Plane grey, (int X, int Y) way, double noise)
    {
        double[] sizes = Array.ConvertAll([1, 3, 9], (int lag) =>
        {
            using Recycling own = Recycling.Open();
            Plane moved = grey.Window(way.X * lag, way.Y * lag, grey.Width, grey.Height);
            return Math.Log(moved.Mean(grey, (a, b) => Square(Square(Square((a - b) * 16)))) + 1e-20) / 8;
        });
        using Recycling scope = Recycling.Open();
        Plane next = grey.Window(way.X, way.Y, grey.Width, grey.Height),
            after = grey.Window(2 * way.X, 2 * way.Y, grey.Width, grey.Height);
        double typical = Math.Log(next.Mean(grey, (a, b) => Square(a - b)) + 1e-10) / 2;
        double bend = Math.Log(next.Map(grey, after, (b, a, c) => a + c - b - b).Mean(Square) + 1e-10) / 2;
        return
        [
            ("rise in 1 px over 3", sizes[0] - sizes[1]),
            ("rise in 3 px over 9", sizes[1] - sizes[2]),
            ("rise over the noise", sizes[0] - Math.Log(noise)),
            ("rise over the usual", sizes[0] - typical),
            ("curvature over the slope", bend - typical),
        ];
    }
}
