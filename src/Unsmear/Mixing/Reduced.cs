namespace Unsmear.Mixing;

/// <summary>A plane whose pixels each stand for so many of the picture's, a side.</summary>
internal sealed record Reduced(Plane Values, int Factor)
{
    /// <summary>Its values over a box of the picture, in cells of a size, by linear interpolation.</summary>
    public Plane Over(Box box, int cell)
    {
        if (Factor == 1 && cell == 1)
        {
            return Values.Window(box.X, box.Y, box.Width, box.Height);
        }

        int whole = Factor % cell == 0 ? Factor : Factor * cell,
            left = (box.X / whole * whole) - (2 * whole),
            top = (box.Y / whole * whole) - (2 * whole),
            width = ((box.Width / whole) + 5) * whole,
            height = ((box.Height / whole) + 5) * whole;
        return Recycling.Only(() =>
            Values
                .Window(left / Factor, top / Factor, width / Factor, height / Factor)
                .Scaled((double)Factor / cell, width / cell, height / cell)
                .Crop((box.X - left) / cell, (box.Y - top) / cell, box.Width / cell, box.Height / cell)
        );
    }
}
