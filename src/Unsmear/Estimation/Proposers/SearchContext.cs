using Unsmear.Estimation.Kernels;
using Unsmear.Estimation.Maps;
using Unsmear.Estimation.Spectra;

namespace Unsmear.Estimation.Proposers;

/// <summary>
/// A picture, and the work on it that several proposers share. Each part is made when it is first needed.
/// </summary>
internal sealed class SearchContext(SpectrumSet spectra, Hint? hint, CancellationToken cancellation)
{
    // A larger part found no better kernels.
    private const int KernelPartSide = 540;

    private KernelPyramid? stored,
        linear;

    /// <summary>Every proposer, in the order in which they are asked. The scorer's weights follow this order.</summary>
    public static IReadOnlyList<IProposer> Proposers { get; } =
    [
        new LineProposer(),
        new DiscProposer(),
        new CurveProposer(),
        new ProfileProposer(),
        new TrailProposer(),
        KernelProposer.Gentle,
        new MapLineProposer(),
        new FieldProposer(),
        new ObjectProposer(),
        new PanProposer(),
        KernelProposer.Bold,
        KernelProposer.Long,
    ];

    public SpectrumSet SpectrumSet => spectra;

    public Hint? Hint => hint;

    public CancellationToken Cancellation => cancellation;

    /// <summary>Whether the user wants a blur of the kind that is asked for, however slight.</summary>
    public bool Insists { get; set; }

    /// <summary>The leading straight smears, with lamps painted over and left in, the best first.</summary>
    public IReadOnlyList<Candidate> Lines => field ??= LineProposer.Find(spectra);

    /// <summary>The best of <see cref="Lines"/>, in the view that shows it best.</summary>
    public SpectralMatch Line => field ??= spectra.InBestView(Lines[0].Match!);

    public SmearGate Gate => field ??= new SmearGate(spectra.Image);

    /// <summary>The smear at every place; null if the picture is too small for that.</summary>
    public SmearMap? Map =>
        field ??=
            Math.Min(Gate.Grey.Width, Gate.Grey.Height) < SmearMap.SmallestSide
                ? null
                : new SmearMap(Gate, isDense: false, hint?.Shapes.Select(shape => shape.Box) ?? [], cancellation);

    public KernelPyramid Pyramid(bool linearLight) =>
        linearLight
            ? linear ??= new KernelPyramid(spectra.Image, true, KernelPartSide)
            : stored ??= new KernelPyramid(spectra.Image, false, KernelPartSide);
}
