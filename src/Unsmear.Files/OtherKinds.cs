using System.Text;

namespace Unsmear.Files;

/// <summary>Names the kinds of file that hold pictures and are not read. ffmpeg would take some for clips.</summary>
internal static class OtherKinds
{
    private const string Magick = "`magick in out.png`";

    private static readonly (int At, string Mark, string Kind, string Converter)[] All =
    [
        (0, "%PDF-", "a PDF document", "`pdfimages -png in.pdf page`"),
        (0, "%!PS", "a PostScript file", Magick),
        (0, "AT&TFORM", "a DjVu document", "`ddjvu -format=tiff`"),
        (0, "PK\u0003\u0004", "a ZIP archive or an office document", "`unzip`"),
        (0, "\u00d0\u00cf\u0011\u00e0", "an office document", "the program that made it"),
        (0, "\u00ff\n", "a JPEG XL file", "`djxl photo.jxl photo.png`"),
        (4, "JXL ", "a JPEG XL file", "`djxl photo.jxl photo.png`"),
        (4, "jP  ", "a JPEG 2000 file", "`opj_decompress`"),
        (0, "\u00ffO\u00ffQ", "a JPEG 2000 file", "`opj_decompress`"),
        (0, "II\u00bc", "a JPEG XR file", "`JxrDecApp`"),
        (0, "8BPS", "a Photoshop file", Magick),
        (0, "gimp xcf", "a GIMP file", Magick),
        (0, "v/1\u0001", "an OpenEXR file", "`oiiotool in.exr -o out.tif`"),
        (0, "#?RADIANCE", "a Radiance file", "`oiiotool in.hdr -o out.tif`"),
        (0, "SIMPLE  =", "a FITS file", "`magick in.fits out.tif`"),
        (128, "DICM", "a DICOM file", "`dcm2pnm +on2`"),
        (0, "qoif", "a QOI file", Magick),
        (0, "SDPX", "a DPX file", Magick),
        (0, "XPDS", "a DPX file", Magick),
    ];

    /// <summary>Null if a file that begins so is none of them.</summary>
    public static UnsmearException? Refusal(ReadOnlySpan<byte> head)
    {
        string text = Encoding.Latin1.GetString(head);
        return
            Array.Find(All, each =>
                text.Length > each.At && text.AsSpan(each.At).StartsWith(each.Mark, StringComparison.Ordinal)
            )
                is (_, _, { } kind, var converter)
            ? new UnsmearException(ErrorCode.Unsupported, $"This is {kind}{Formats.Convert} {converter}.")
            : null;
    }
}
