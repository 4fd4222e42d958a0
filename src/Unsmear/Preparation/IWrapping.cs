namespace Unsmear.Preparation;

/// <summary>Something that was done to the exposure after the smear, and that can be taken off and put back.</summary>
internal interface IWrapping
{
    Noticed Name { get; }

    /// <summary>The picture without it.</summary>
    Sheet Inner { get; }

    /// <summary>Where <see cref="Inner"/> lies in the picture that it was taken from.</summary>
    Placement Placement => Placement.Same;

    /// <summary>The wrapped picture, with its inside restored.</summary>
    Plane[] PutBack(Func<Sheet, Plane[]> restore);
}
