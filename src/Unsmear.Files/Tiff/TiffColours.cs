using System.Runtime.Intrinsics;
using Unsmear.Imaging;
using Unsmear.Numerics;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Files.Tiff;

/// <summary>Turns the colour spaces that libvips leaves as they are, or refuses, into RGB.</summary>
internal static class TiffColours
{
    private const int YCbCr = 6,
        SignedLab = 8,
        OffsetLab = 9;

    private const int Coefficients = 529,
        Subsampling = 530,
        BlackAndWhite = 532;

    public static bool IsLab(TiffDirectory page) =>
        page.Number(Tags.Photometric) is SignedLab or OffsetLab && page.Number(Tags.Samples) >= 3;

    /// <summary>Converts a page's first three planes in place, if they are luma and colour differences.</summary>
    public static void FromYCbCr(TiffDirectory page, Plane[] planes)
    {
        // JPEG's decoder converts, and so does libvips where colour is subsampled, as it is by default.
        if (
            page.Number(Tags.Photometric) != YCbCr
            || page.Number(Tags.Compression) is 6 or 7
            || page[Subsampling]?.Numbers is not [1, 1]
            || planes.Length < 3
        )
        {
            return;
        }

        float white = (float)SampleType.Of(page).White,
            half = (white + 1) / 2;
        float[] weights = Fractions(page, Coefficients, [0.299f, 0.587f, 0.114f]),
            levels = Fractions(page, BlackAndWhite, [0, white, half, white, half, white]);
        Plane luma = Coded(0, 1),
            blue = Coded(1, (half - 1) / white).Map(luma, (c, y) => y + (c * (2 - (2 * weights[2])))),
            red = Coded(2, (half - 1) / white).Map(luma, (c, y) => y + (c * (2 - (2 * weights[0]))));
        planes[0].Set(red, v => Clamp(v, 0, 1));
        planes[1]
            .Set(luma, red, blue, (y, r, b) => Clamp((y - (r * weights[0]) - (b * weights[2])) / weights[1], 0, 1));
        planes[2].Set(blue, v => Clamp(v, 0, 1));

        Plane Coded(int plane, float span) =>
            planes[plane]
                .Map(v =>
                    ((v * white) - Of(levels[2 * plane]))
                    * (span / Math.Max(1, levels[(2 * plane) + 1] - levels[2 * plane]))
                );
    }

    /// <summary>Converts a page's first three planes in place, which were read as unsigned samples.</summary>
    public static void FromLab(TiffDirectory page, Plane[] planes)
    {
        float white = (float)SampleType.Of(page).White;
        bool isSigned = page.Number(Tags.Photometric) == SignedLab;
        Plane lightness = planes[0].Map(v => ((v * 100) + Of(16)) / 116),
            x = planes[1].Map(lightness, (a, f) => Cubed(f + (Centred(a) / 500)) * 0.95047f),
            z = planes[2].Map(lightness, (b, f) => Cubed(f - (Centred(b) / 200)) * 1.08883f),
            y = lightness.Map(Cubed);

        // IEC 61966-2-1's matrix. Lab's white becomes sRGB's.
        (float X, float Y, float Z)[] rows =
        [
            (3.2406f, -1.5372f, -0.4986f),
            (-0.9689f, 1.8758f, 0.0415f),
            (0.0557f, -0.2040f, 1.0570f),
        ];
        foreach ((Plane plane, (float byX, float byY, float byZ)) in planes.Zip(rows))
        {
            plane.Set(x, y, z, (a, b, c) => Srgb.ToStored(Clamp((a * byX) + (b * byY) + (c * byZ), 0, 1)));
        }

        Vector512<float> Centred(Vector512<float> stored)
        {
            Vector512<float> value = stored * (256 * white / (white + 1));
            return isSigned ? Choose(Above(value, 127.998f), value - Of(256), value) : value - Of(128);
        }

        static Vector512<float> Cubed(Vector512<float> f) =>
            Choose(Above(f, 6f / 29), f * f * f, (f - Of(4f / 29)) * (108f / 841));
    }

    private static float[] Fractions(TiffDirectory page, int code, float[] usual) =>
        page[code] is { Type: TiffTag.Rational } tag
        && (tag with { Type = TiffTag.Long }).Numbers is var parts
        && parts.Length == 2 * usual.Length
        && parts.Index().All(part => part.Item > 0 || (code == BlackAndWhite && part.Index % 2 == 0))
            ? [.. parts.Chunk(2).Select(pair => (float)pair[0] / pair[1])]
            : usual;
}
