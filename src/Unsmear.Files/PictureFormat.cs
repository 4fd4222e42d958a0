namespace Unsmear.Files;

/// <summary>The kinds of picture file.</summary>
public enum PictureFormat
{
    /// <summary>PNG, 8 or 16 bits.</summary>
    Png,

    /// <summary>JPEG, 8 bits without alpha.</summary>
    Jpeg,

    /// <summary>TIFF, at any depth and with any number of pages.</summary>
    Tiff,

    /// <summary>WebP, 8 bits.</summary>
    WebP,

    /// <summary>BMP, 8 bits.</summary>
    Bmp,

    /// <summary>PGM for grey or PPM for colour, 8 or 16 bits without alpha.</summary>
    Pnm,

    /// <summary>The portable float map, without alpha.</summary>
    Pfm,

    /// <summary>GIF, which is read but not written.</summary>
    Gif,

    /// <summary>AVIF, and HEIC where a program for it is installed. They are read but not written.</summary>
    Heif,
}

/// <summary>How each sample is stored.</summary>
public enum SampleDepth
{
    /// <summary>8 bits.</summary>
    EightBit,

    /// <summary>16 bits.</summary>
    SixteenBit,

    /// <summary>A 32-bit float, never clipped.</summary>
    FloatingPoint,
}
