using Unsmear.Blurs;
using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// A picture, and the work on it that several proposers share. Each part is made when it is first needed.
/// </summary>
internal sealed class SearchContext(SpectrumSet spectra, CancellationToken cancellation)
{
    // A larger part found no better kernels.
    private const int KernelPartSide = 540;

    // Patches are cut from the picture shrunk to about this area.
    private const double LargestGridArea = 3.2e6;

    private KernelPyramid? stored,
        linear;

    /// <summary>Every proposer, the cheapest first. The scorer's weights follow this order.</summary>
    public static IReadOnlyList<IProposer> Proposers { get; } =
    [
        new LineProposer(),
        new DiscProposer(),
        new CurveProposer(),
        new TrailProposer(),
        KernelProposer.Gentle,
        new FieldProposer(),
        new ObjectProposer(),
        KernelProposer.Bold,
        KernelProposer.Long,
    ];

    public SpectrumSet SpectrumSet => spectra;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether the user wants a blur of the kind that is asked for, however slight.</summary>
    public bool Insists { get; set; }

    /// <summary>The leading straight smears, with lamps painted over and left in, the best first.</summary>
    public IReadOnlyList<Candidate> Lines => field ??= LineProposer.Find(spectra);

    /// <summary>The best of <see cref="Lines"/>, in the view that shows it best.</summary>
    public SpectralMatch Line => field ??= spectra.InBestView(Lines[0].Match!);

    /// <summary>By how much the picture was shrunk for <see cref="Grid"/>.</summary>
    public int GridFactor => (int)Math.Ceiling(Math.Sqrt(spectra.Image.Bounds.Area / LargestGridArea));

    /// <summary>The picture as patches, each with a smear of its own; null if it is too small for that.</summary>
    public PatchGrid? Grid => field ??= NewGrid();

    /// <summary>What each of <see cref="Grid"/>'s patches gains from <see cref="Line"/>.</summary>
    public double[] LineGains => field ??= Grid!.Gains(patch => patch.GainOf(Line.Blur.Typical * (1.0 / GridFactor)));

    public KernelPyramid Pyramid(bool linearLight) =>
        linearLight
            ? linear ??= new KernelPyramid(spectra.Image, true, KernelPartSide)
            : stored ??= new KernelPyramid(spectra.Image, false, KernelPartSide);

    private PatchGrid? NewGrid()
    {
        // Patches grow with the smear that they must hold, so a line that is only the scene's own grain is no hint.
        const double TellingMerit = 90;
        bool tells = Line.Merit > TellingMerit;
        Plane grey = (tells && Line.View.LinearLight ? SpectrumSet.LightOf(spectra.Image) : spectra.Image.Grey).Pooled(
            GridFactor
        );
        Smear hint = tells ? Line.Blur.Typical * (1.0 / GridFactor) : default;
        return Math.Min(grey.Width, grey.Height) < 2 * SpectrumSet.SmallestSide
            ? null
            : new PatchGrid(grey, hint, cancellation);
    }
}
