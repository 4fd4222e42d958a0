namespace Unsmear;

/// <summary>What lies beyond the frame.</summary>
public enum Edges
{
    /// <summary>More of the scene, unknown: what a camera does.</summary>
    Truncated,

    /// <summary>
    /// Black, and the blurred picture is wide enough to hold the whole smear. The sharp one is smaller by the smear's
    /// extent.
    /// </summary>
    Diffused,

    /// <summary>The opposite side of the picture.</summary>
    Periodic,

    /// <summary>Black.</summary>
    Zero,

    /// <summary>The border's pixels, repeated.</summary>
    Replicate,

    /// <summary>The picture's mirror image.</summary>
    Mirror,
}
