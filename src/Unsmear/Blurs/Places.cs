namespace Unsmear.Blurs;

/// <summary>Places in a picture, written as the move from its first pixel.</summary>
internal static class Places
{
    extension(Box box)
    {
        public Smear Middle => new(box.X + ((box.Width - 1) / 2.0), box.Y + ((box.Height - 1) / 2.0));

        public bool Holds(Smear place) =>
            place.X >= box.X && place.X < box.Right && place.Y >= box.Y && place.Y < box.Bottom;
    }
}
