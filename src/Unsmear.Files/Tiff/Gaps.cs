using System.Globalization;
using System.Runtime.Intrinsics;
using Unsmear.Numerics;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Files.Tiff;

/// <summary>
/// The pixels of a map that hold its no-data value. They are NaN in the picture, so that they count as unseen.
/// </summary>
/// <param name="Value">The value, as stored.</param>
/// <param name="Masks">For the colours together and for each other band, 1 in a gap.</param>
internal sealed record Gaps(double Value, Plane[] Masks)
{
    /// <summary>Finds a page's gaps and makes them NaN; null if it has no no-data value.</summary>
    public static Gaps? Mark(TiffDirectory page, IEnumerable<Plane[]> groups)
    {
        if (page[Tags.NoData]?.Text.Trim() is not { } text || Parsed(text) is not { } value)
        {
            return null;
        }

        // A colour pixel is a gap only if all its colours are, since black is no red and blue has none either.
        var type = SampleType.Of(page);
        (float shown, float near) = (
            (float)(value / type.White),
            type.White == 1 ? Math.Min(1e-6f * Math.Abs((float)value), 1e33f) : (float)(0.25 / type.White)
        );
        return new Gaps(
            value,
            [
                .. groups.Select(planes =>
                {
                    Plane mask = planes
                        .Select(plane => plane.Map(v => OneWhere(IsGap(v))))
                        .Aggregate((a, b) => a.Set(a, b, Min));
                    Array.ForEach(planes, plane =>
                        plane.Set(plane, mask, (v, gap) => Choose(Above(gap, 0), Of(float.NaN), v))
                    );
                    return mask.Lasting();
                }),
            ]
        );

        Vector512<float> IsGap(Vector512<float> v) =>
            ~Vector512.Equals(v, v) | Vector512.Equals(v, Of(shown)) | Below(Abs(v - Of(shown)), near);
    }

    /// <summary>The sample for a pixel. One that is no gap must not turn into one.</summary>
    public ulong BitsOf(SampleType type, double stored, bool isGap)
    {
        (ulong gap, ulong own) = (type.BitsOf(Value), type.BitsOf(stored));
        return isGap || double.IsNaN(stored) ? gap
            : own != gap || type.ValueOf(gap) != Value ? own
            : type.Format == SampleType.Real ? gap + 1
            : type.BitsOf(Value + 1) != gap ? type.BitsOf(Value + 1)
            : type.BitsOf(Value - 1);
    }

    private static double? Parsed(string text) =>
        text.ToUpperInvariant() switch
        {
            "INF" => double.PositiveInfinity,
            "-INF" => double.NegativeInfinity,
            "NAN" or "-NAN" => double.NaN,
            _ => double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
                ? value
                : null,
        };
}
