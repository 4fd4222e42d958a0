using Unsmear.Imaging;

namespace Unsmear.Estimation.Spectra;

/// <summary>
/// The parts of a picture from which its blur is judged, seen in each way in which they might be a convolution: in the
/// stored values or in linear light, and with any lamps painted over or left in. Each view is made when first needed.
/// </summary>
internal sealed class SpectrumSet
{
    /// <summary>Below this many pixels a side, a spectrum says nothing.</summary>
    public const int SmallestSide = 16;

    // Up to this area a picture is taken whole; a larger one by its most textured tiles.
    private const int WholeArea = 800 * 800,
        TileSide = 512,
        TileCount = 4;

    // Zeros this clean settle the matter, since the wrong view would have filled them.
    private const double SettledFill = 0.01;

    // A glance takes a hundredth of the time, and measures the noise and the detail to within a fifth or so.
    private const int GlanceBudget = 120,
        GlanceSide = 256,
        GlanceTiles = 2,
        GlancedArea = 450 * 1000;

    private readonly int budget;
    private readonly Plane? mask;
    private readonly Lazy<MaskedImage[]> parts,
        cleared;
    private readonly Dictionary<(bool Linear, bool Cleared), SpectralView> views = [];

    public SpectrumSet(MaskedImage image, Gamma gamma, Plane? mask = null)
        : this(image, gamma, mask, TileSide, TileCount, SpectralView.FullBudget) { }

    /// <summary>The evidence of parts of one size, from different pictures.</summary>
    public SpectrumSet(MaskedImage[] parts, Gamma gamma)
        : this(parts[0], gamma) => this.parts = new(parts);

    private SpectrumSet(MaskedImage image, Gamma gamma, Plane? mask, int side, int count, int budget)
    {
        (Image, Gamma, this.budget, this.mask) = (image, gamma, budget, image.Bounds.Area <= WholeArea ? mask : null);
        parts = new(() =>
            [
                .. (
                    image.Bounds.Area <= WholeArea && budget != GlanceBudget
                        ? [image.Bounds]
                        : TexturedBoxes.Find(image.Colours[image.Colours.Length / 2], side, count)
                ).Select(image.Crop),
            ]
        );
        cleared = new(() => Work.Select(parts.Value.Length, i => Lamps.Removed(parts.Value[i])));
    }

    public MaskedImage Image { get; }

    public Gamma Gamma { get; }

    public bool IsTooSmall => Math.Min(Image.Bounds.Width, Image.Bounds.Height) < SmallestSide;

    /// <summary>Whether this is only a <see cref="Glance"/>.</summary>
    public bool IsGlance => budget == GlanceBudget;

    public bool HasLamps => !cleared.Value.SequenceEqual(parts.Value);

    /// <summary>The most textured part, as it is.</summary>
    public MaskedImage FirstPart => parts.Value[0];

    /// <summary>
    /// Colour comes from cameras, which blur light; grey mostly from sensors and programs that blur what they store.
    /// </summary>
    public bool LikelyLinear => Gamma == Gamma.Srgb || (Gamma == Gamma.Auto && Image.IsColour);

    public SpectralView Likeliest => View(LikelyLinear, LikelyLinear);

    public static UnsmearException TooSmall() =>
        new(
            ErrorCode.Mismatch,
            $"The picture is too small to measure a blur in; it needs {SmallestSide} pixels a side, "
                + "or the whole blur stated."
        );

    /// <summary>The luma in linear light.</summary>
    public static Plane LightOf(MaskedImage part) =>
        part.Colours is [Plane red, Plane green, Plane blue]
            ? red.Map(green, blue, (r, g, b) => MaskedImage.Luma(Srgb.ToLight(r), Srgb.ToLight(g), Srgb.ToLight(b)))
            : part.Colours[0].Map(Srgb.ToLight);

    /// <summary>Less of a large picture: enough to set a linear filter's strength for a blur of this size.</summary>
    public SpectrumSet Glance(double size) =>
        Image.Bounds.Area <= GlancedArea
            ? this
            : new(Image, Gamma, null, 4 * size > GlanceSide ? TileSide : GlanceSide, GlanceTiles, GlanceBudget);

    public SpectralView View(bool linearLight, bool withoutLamps)
    {
        var key = (linearLight, Cleared: withoutLamps && HasLamps);
        return views.TryGetValue(key, out SpectralView? view)
            ? view
            : views[key] = new SpectralView(
                [.. (key.Cleared ? cleared : parts).Value.Select(part => linearLight ? LightOf(part) : part.Grey)],
                mask,
                budget
            )
            {
                LinearLight = linearLight,
                WithoutLamps = key.Cleared,
            };
    }

    /// <summary>The match in the view in which its blur shows best.</summary>
    public SpectralMatch InBestView(SpectralMatch first)
    {
        if (first.Fill < SettledFill && first.Blur is not PathBlur && first.View.LinearLight == LikelyLinear)
        {
            return first;
        }

        // A path has few zeros for the wrong light to fill, so its gain says less, and the likelier light gets more
        // credit.
        double credit = first.Blur is PathBlur || !Image.IsColour ? 1.15 : 1.05;
        bool[] lights = Gamma == Gamma.Auto ? [false, true] : [LikelyLinear];
        return (from linear in lights from clear in (bool[])[false, true] select View(linear, clear))
            .Distinct()
            .Select(view => view == first.View ? first : SpectralMatch.Of(view, first.Blur))
            .MaxBy(match => match.Gain * (match.View.LinearLight == LikelyLinear ? credit : 1))!;
    }
}
