namespace Unsmear;

/// <summary>Something that was done to a picture after the smear, and that is allowed for.</summary>
public enum Noticed
{
    /// <summary>Bars, a border or a screenshot's panels around the photo. They stay as they are.</summary>
    Bars,

    /// <summary>A round or other field of view. Its surround stays as it is.</summary>
    FieldOfView,

    /// <summary>A burnt-in clock, caption or logo. It stays as it is.</summary>
    Overlay,

    /// <summary>Two fields that were exposed one after the other.</summary>
    Interlaced,

    /// <summary>A colour sensor's mosaic, saved as grey. The result is a mosaic too.</summary>
    Mosaic,

    /// <summary>A smaller picture was enlarged, and is restored at its own scale.</summary>
    Enlarged,

    /// <summary>Lamps burn out below white.</summary>
    Levels,

    /// <summary>The stated kernel lay on a background, which was removed.</summary>
    KernelBackground,

    /// <summary>False colour: one quantity, such as a temperature, painted through a palette.</summary>
    Palette,

    /// <summary>
    /// A sharp pattern that lies over the smear: moiré, a mesh, a sensor's stripes or a projector's dots.
    /// </summary>
    Pattern,
}

/// <summary>Whether a picture is interlaced.</summary>
public enum Fields
{
    /// <summary>Decide from the picture, or from what a video says.</summary>
    Auto,

    /// <summary>It is not.</summary>
    None,

    /// <summary>It is, and the field with the top row came first.</summary>
    Top,

    /// <summary>It is, and the other field came first.</summary>
    Bottom,
}

/// <summary>Whether a grey picture is a colour sensor's raw pattern.</summary>
public enum Mosaic
{
    /// <summary>Decide from the picture.</summary>
    Auto,

    /// <summary>It is not.</summary>
    None,

    /// <summary>It is Bayer's, in any phase.</summary>
    Bayer,
}
