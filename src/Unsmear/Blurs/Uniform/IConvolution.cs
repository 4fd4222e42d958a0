namespace Unsmear.Blurs;

/// <summary>A blur that is the same everywhere, and so has a spectrum.</summary>
internal interface IConvolution
{
    /// <summary>How far light spreads from a point, across and down, in pixels.</summary>
    (double X, double Y) Reach { get; }

    /// <summary>The same blur with x and y swapped.</summary>
    IConvolution Transposed { get; }

    /// <summary>The transfer function on a periodic canvas of this size.</summary>
    Spectrum Response(int width, int height);
}
