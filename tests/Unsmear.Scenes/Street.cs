namespace Unsmear.Scenes;

/// <summary>A drawn car: where it stands in the middle of the exposure, and its smear.</summary>
public sealed record Car(Box Box, double Length, double Angle)
{
    public bool Covers(int x, int y) => x >= Box.X && x < Box.X + Box.Width && y >= Box.Y && y < Box.Y + Box.Height;
}

/// <summary>Cars that move before a still background.</summary>
public static class Street
{
    /// <summary>An 8-bit photograph, exposed in linear light. Later cars are in front.</summary>
    public static Shot Take(Picture background, params Car[] cars)
    {
        (Picture blurred, Picture truth) = (background.Select(Camera.ToLight), background.Select(Camera.ToLight));
        foreach ((int index, Car car) in cars.Index())
        {
            int room = (int)car.Length + 4;
            Picture sheet = Drawn(car.Box.Width, car.Box.Height, room, index);
            Lay(
                Camera.Sweep(sheet, Camera.Straight(car.Length, car.Angle), car.Length),
                blurred,
                car.Box.X - room,
                car.Box.Y - room
            );
            Lay(sheet, truth, car.Box.X - room, car.Box.Y - room);
        }

        return new Shot(Camera.Noisy(blurred.Select(Camera.ToStored), 0.004), truth.Select(Camera.ToStored));
    }

    // A car from the side, as its light times its cover, and its cover.
    private static Picture Drawn(int width, int height, int room, int number)
    {
        (var paint, var cover) = (Sheet(), Sheet());
        double body = 0.35 + (0.22 * (number % 3));
        foreach ((Canvas canvas, bool isCover) in new[] { (paint, false), (cover, true) })
        {
            Slab(0.2, 0, 0.55, 0.5, body);
            Slab(0, 0.35, 1, 0.5, body);
            Slab(0.25, 0.08, 0.2, 0.27, 0.12);
            Slab(0.5, 0.08, 0.2, 0.27, 0.12);
            canvas.Text(
                "K47",
                room + (0.34 * width),
                room + (0.45 * height),
                width / 55.0,
                isCover ? 1
                    : body > 0.5 ? 0.1
                    : 0.9
            );
            foreach (double wheel in (double[])[0.18, 0.82])
            {
                canvas.Disc(room + (wheel * width), room + (0.8 * height), 0.2 * height, isCover ? 1 : 0.08);
                canvas.Disc(room + (wheel * width), room + (0.8 * height), 0.09 * height, isCover ? 1 : 0.8);
            }

            void Slab(double left, double top, double across, double down, double level) =>
                canvas.Slab(
                    room + (left * width),
                    room + (top * height),
                    across * width,
                    down * height,
                    0.08 * height,
                    isCover ? 1 : level
                );
        }

        return Pixels.Of(paint.Picture.Width, paint.Picture.Height, 2, (x, y, channel) =>
            cover.Picture.At(x, y)
            * (channel == 1 ? 1 : Camera.ToLight(paint.Picture.At(x, y) / Math.Max(cover.Picture.At(x, y), 1e-6)))
        );

        Canvas Sheet() => new(new Picture(width + (2 * room), height + (2 * room)));
    }

    private static void Lay(Picture sheet, Picture scene, int left, int top)
    {
        for (int y = Math.Max(0, top); y < Math.Min(scene.Height, top + sheet.Height); y++)
        {
            for (int x = Math.Max(0, left); x < Math.Min(scene.Width, left + sheet.Width); x++)
            {
                for (int channel = 0; channel < scene.Channels; channel++)
                {
                    scene.Row(y, channel)[x] = (float)(
                        sheet.At(x - left, y - top) + ((1 - sheet.At(x - left, y - top, 1)) * scene.At(x, y, channel))
                    );
                }
            }
        }
    }
}
