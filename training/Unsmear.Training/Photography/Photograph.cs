using Unsmear.Blurs;

namespace Unsmear.Training.Photography;

/// <summary>A simulated photograph, with the truth of every pixel.</summary>
/// <param name="Kind">The kind of its <see cref="Motion"/>.</param>
/// <param name="Taken">What the camera wrote.</param>
/// <param name="Truth">What it would have written of a still scene, with no noise.</param>
/// <param name="Smears">The smear of what each pixel showed in the middle of the exposure.</param>
internal sealed record Photograph(string Kind, Picture Taken, Picture Truth, SmearField Smears)
{
    /// <summary>1 where a pixel is blurred, or gathered the light of something that passed it.</summary>
    public Plane Moved { get; init; } = Smears.Lengths.Map(length => Lane.OneWhere(Lane.Above(length, 2)));

    /// <summary>The smear in the picture's pixels, if it is straight and the same everywhere.</summary>
    public Smear? Line { get; init; }

    /// <summary>The number of the photo that it shows, or any number if it shows several or none.</summary>
    public int Scene { get; init; }

    /// <summary>Whether it is a street, in which things may stand or move.</summary>
    public bool IsStreet { get; init; }

    /// <summary>Whether its path is straight, and unevenly lit.</summary>
    public bool IsUneven => UnevenLight.Kinds.Contains(Kind);

    /// <summary>Whether something was done to it after the camera, so that its smears no longer fit it.</summary>
    public bool IsHandled { get; init; }

    public Photograph Crop(Box box) =>
        this with
        {
            Taken = Taken.Crop(box),
            Truth = Truth.Crop(box),
            Smears = new SmearField(Smears.X.Crop(box), Smears.Y.Crop(box)),
            Moved = Moved.Crop(box),
        };
}
