using Unsmear.Estimation.Spectra;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Scoring;

/// <summary>What the scorer is told of the picture itself, whatever the candidate.</summary>
internal static class PictureFeatures
{
    private static readonly (int X, int Y)[] Directions = [(1, 0), (1, 1), (0, 1), (-1, 1)];

    public static double[] Of(SpectrumSet spectra)
    {
        (MaskedImage part, SpectralView view) = (
            spectra.FirstPart,
            spectra.View(linearLight: false, withoutLamps: false)
        );
        Plane grey = part.Grey;
        double noise = Math.Max(Grain.Noise(grey), part.Rounding),
            contrast = grey.Deviation();
        double[] spectrum = SceneShape(view.Sharp);
        using Recycling scope = Recycling.Open();
        Plane calm = grey.Gaussian(0.7);
        double[][] edges = Work.Select(Directions.Length, i => Steepness(calm, Directions[i], noise));
        return
        [
            Math.Log(noise),
            Math.Log(contrast + 1e-3),
            grey.Mean(),
            part.IsColour ? 1 : 0,
            spectra.HasLamps ? 1 : 0,
            Math.Log(1.0001 - grey.ShareBelow(0.97f)),
            Math.Log(Math.Min(grey.Width, grey.Height)),
            Math.Log(view.Tiles.Count),
            .. spectrum,
            .. Enumerable
                .Range(0, edges[0].Length)
                .SelectMany(i => (double[])[edges.Min(each => each[i]), edges.Max(each => each[i])]),
        ];
    }

    /// <summary>
    /// The slope, bend, softness and lopsidedness that a fit gives the sharp scene. Under the true blur they are a
    /// photograph's.
    /// </summary>
    public static double[] SceneShape(SpectrumFit fit)
    {
        double[] terms = fit.Rest[SpectrumFit.SceneAt..];
        return
        [
            Math.Clamp(terms[0] - fit.Rest[SpectrumFit.NoiseAt], -8, 16),
            terms[1],
            terms[2],
            terms[3],
            double.Hypot(terms[4], terms[5]),
            double.Hypot(terms[6], terms[7]),
            Math.Max(terms[8], terms[9]),
        ];
    }

    // A sharp edge does most of its rise in one step, and a blurred one does not. High powers listen to the strongest
    // edges.
    private static double[] Steepness(Plane grey, (int X, int Y) way, double noise)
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
            sizes[0] - sizes[1],
            sizes[1] - sizes[2],
            sizes[0] - Math.Log(noise),
            sizes[0] - typical,
            bend - typical,
        ];
    }
}
