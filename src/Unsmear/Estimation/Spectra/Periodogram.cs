using Unsmear.Blurs;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// The windowed power spectrum of a picture, averaged over tiles of one size. White noise gives its variance.
/// </summary>
internal sealed class Periodogram
{
    // Noise may be this many times the finest grain, since demosaicing and JPEG smooth the grain.
    private const double GrainAllowance = 1.5;

    // The noise that JPEG can hide from the grain altogether.
    private const double NoiseAllowance = 0.008;

    // Measured on smeared photographs, as a share of the fill, and in pixels at most.
    private const double Shortening = 0.05,
        MostShortening = 0.4;

    // The share of each side over which the window tapers. Less taper wastes fewer pixels but leaks more into the
    // zeros.
    private const float Taper = 0.6f;

    // The share of a tile's frequencies that this window leaves independent.
    private const double Efficiency = 0.49;

    private static readonly RecentlyUsed<Window> Tapers = new(4);

    /// <param name="tiles">The tiles.</param>
    /// <param name="mask">A smooth window of the tiles' size that picks a part of any shape.</param>
    public Periodogram(IReadOnlyList<Plane> tiles, Plane? mask = null)
    {
        (TileWidth, TileHeight, Tiles) = (tiles[0].Width, tiles[0].Height, tiles.Count);
        (int width, int height) = (FftSize.AtLeast(TileWidth, 2), FftSize.AtLeast(TileHeight, 2));
        Power = new Spectrum(width, height);
        using Recycling scope = Recycling.Open();
        Window taper = Tapers.Get(tiles[0].Bounds, () =>
            new Window(Plane.Unset(TileWidth, TileHeight).Draw((x, y) => Tukey(x, TileWidth) * Tukey(y, TileHeight)))
        );
        taper = mask is null
            ? taper
            : new Window(taper.Weights.Map(mask, (own, inside) => Max(Min(own, inside), 1e-6f * own)));
        Plane window = taper.Weights,
            canvas = new(width, height);
        var scale = Of((float)(1 / (taper.MeanSquare * window.Area * Tiles)));
        var scratch = Spectrum.Unset(width, height);
        foreach (Plane tile in tiles)
        {
            var mean = Of((float)(tile.MeanProduct(window) / taper.Mean));
            Func<Lanes, Lanes, Lanes> windowed = (v, w) => (v - mean) * w;
            Fft.Forward(
                canvas.Bounds == tile.Bounds
                    ? canvas.Set(tile, window, windowed)
                    : canvas.Paste(tile.Map(window, windowed), 0, 0),
                scratch
            );
            Power.Set(Power, scratch, (sum, value) => new ComplexLanes(MulAdd(value.Power, scale, sum.Re), Lanes.Zero));
        }

        LoudestNoise =
            2
            * Math.Log(double.Hypot(GrainAllowance * tiles.Average(tile => Imaging.Grain.Noise(tile)), NoiseAllowance));
        Independence = Efficiency * Tiles * (mask?.Mean() ?? 1) * window.Area / canvas.Area;
    }

    /// <summary>The power, in the real part.</summary>
    public Spectrum Power { get; }

    public int TileWidth { get; }

    public int TileHeight { get; }

    public int Tiles { get; }

    /// <summary>
    /// The log of the most power that may be put down to noise. Without a limit, fine texture would pass for it.
    /// </summary>
    public double LoudestNoise { get; }

    /// <summary>How many independent observations one frequency is worth.</summary>
    public double Independence { get; }

    /// <summary>
    /// How far the window alone fills the zeros of this smear: one less its autocorrelation at that lag.
    /// </summary>
    public double WindowFill(Smear smear) =>
        1 - Math.Exp(-6.6 * (Math.Pow(smear.X / TileWidth, 2) + Math.Pow(smear.Y / TileHeight, 2)));

    /// <summary>
    /// A fitted smear with the window's bias taken out: the window weakens long lags, which shortens a fit by about
    /// this much.
    /// </summary>
    public Smear Unbiased(Smear fitted) =>
        fitted * (1 + Math.Min(Shortening * WindowFill(fitted), MostShortening / Math.Max(fitted.Length, 1)));

    private static Lanes Tukey(Lanes position, int length)
    {
        Lanes inward = Min(position + Of(0.5f), Of(length - 0.5f) - position) / (length * Taper);
        return Square(LaneMath.SinPi(Clamp(inward, 0, 0.5f)));
    }

    private sealed record Window(Plane Weights)
    {
        public double Mean { get; } = Weights.Mean();

        public double MeanSquare { get; } = Weights.MeanProduct(Weights);
    }
}
