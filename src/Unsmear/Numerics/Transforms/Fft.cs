namespace Unsmear.Numerics;

/// <summary>
/// The two-dimensional Fourier transform of a real plane. It is fast for sides that are products of 2, 3 and 5.
/// </summary>
internal static class Fft
{
    public static Spectrum Forward(Plane plane) => Forward(plane, Spectrum.Unset(plane.Width, plane.Height));

    public static Spectrum Forward(Plane plane, Spectrum target)
    {
        RowFft.For(plane.Width).Forward(plane, target);
        return ForwardColumns(target);
    }

    /// <summary>Completes a spectrum whose rows have been transformed.</summary>
    public static Spectrum ForwardColumns(Spectrum rows)
    {
        FftPlan columns = FftPlan.For(rows.Height);
        rows.EachStrip(strip => columns.Forward(rows.Strip(strip)));
        return rows;
    }

    /// <summary>The plane of a spectrum, which is used up.</summary>
    public static Plane Inverse(Spectrum spectrum) => Inverse(spectrum, Plane.Unset(spectrum.Width, spectrum.Height));

    /// <summary>The same into a plane, of which only some rows may be wanted.</summary>
    public static Plane Inverse(Spectrum spectrum, Plane target, EndRows? only = null)
    {
        FftPlan columns = FftPlan.For(target.Height);
        spectrum.EachStrip(strip => columns.Inverse(spectrum.Strip(strip)));
        RowFft.For(target.Width).Inverse(spectrum, target, 1f / target.Height, only: only);
        return target;
    }

    /// <summary>
    /// Circular convolution with a filter, or correlation if <paramref name="adjoint"/>. The target may be the source.
    /// </summary>
    public static Plane Filter(Plane source, Spectrum filter, Plane target, Spectrum scratch, bool adjoint = false) =>
        Filter(source, target, scratch, Product(scratch, filter, adjoint));

    /// <summary>
    /// Any filter, which changes each strip of the source's spectrum in <paramref name="scratch"/> while it is in the
    /// cache.
    /// </summary>
    public static Plane Filter(Plane source, Plane target, Spectrum scratch, Action<int> change)
    {
        RowFft rows = RowFft.For(source.Width);
        rows.Forward(source, scratch);
        FilterColumns(scratch, change);
        rows.Inverse(scratch, target, 1f / source.Height);
        return target;
    }

    /// <summary>The part of a filter that lies between the transforms of the rows. It is unscaled.</summary>
    public static void FilterColumns(Spectrum rows, Spectrum filter, bool adjoint = false) =>
        FilterColumns(rows, Product(rows, filter, adjoint));

    /// <inheritdoc cref="FilterColumns(Spectrum, Spectrum, bool)"/>
    public static void FilterColumns(Spectrum rows, Action<int> change)
    {
        FftPlan columns = FftPlan.For(rows.Height);
        rows.EachStrip(strip =>
        {
            columns.Forward(rows.Strip(strip));
            change(strip);
            columns.Inverse(rows.Strip(strip));
        });
    }

    public static Plane Filter(Plane source, Spectrum filter) =>
        Recycling.Only(() => Filter(source, filter, Plane.Unset(source.Width, source.Height), filter.Unset()));

    private static Action<int> Product(Spectrum spectrum, Spectrum filter, bool adjoint) =>
        strip =>
        {
            Span<ComplexLanes> values = spectrum.Strip(strip),
                gains = filter.Strip(strip);
            for (int i = 0; !adjoint && i < values.Length; i++)
            {
                values[i] *= gains[i];
            }

            for (int i = 0; adjoint && i < values.Length; i++)
            {
                values[i] = values[i].TimesConjugate(gains[i]);
            }
        };
}
