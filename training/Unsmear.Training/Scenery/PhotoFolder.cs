using Unsmear.Files;

namespace Unsmear.Training.Scenery;

/// <summary>A folder of sharp photographs, from which scenes are cut.</summary>
internal sealed class PhotoFolder
{
    private readonly string[] files;
    private readonly System.Collections.Concurrent.ConcurrentDictionary<int, Plane[]> decoded = [];

    public PhotoFolder(string folder)
    {
        files = Directory.Exists(folder)
            ? [.. Directory.GetFiles(folder).Where(file => Formats.OfName(file) is not null)]
            : [];
        Array.Sort(files, StringComparer.Ordinal);
        if (files.Length == 0)
        {
            throw new UnsmearException($"{folder} is not a folder with photos in it.");
        }
    }

    public int Count => files.Length;

    /// <summary>A part of one photo in three colours, reduced, mirrored or turned at random.</summary>
    public Plane[] Cut(int index, int width, int height, Random random)
    {
        Plane[] colours = PictureFile.Read(files[index]).Picture.Colours;
        colours = colours.Length == 1 ? [colours[0], colours[0], colours[0]] : colours;
        if ((colours[0].Width > colours[0].Height) != (width > height))
        {
            colours = Array.ConvertAll(colours, PlaneLayout.Transposed);
        }

        double least = Math.Max((double)width / colours[0].Width, (double)height / colours[0].Height);
        if (least < 0.9 && random.Chance(0.6))
        {
            double scale = random.Between(least, Math.Min(1, 1.5 * least));
            colours = Array.ConvertAll(colours, colour => Sharpened(colour.Scaled(scale)));
        }

        (int left, int top) = (Start(colours[0].Width - width), Start(colours[0].Height - height));
        (double cos, double sin) = random.Chance(0.15)
            ? Turn(random.Between(-0.06, 0.06))
            : (random.Chance(0.5) ? 1 : -1, 0);
        return Array.ConvertAll(colours, colour =>
            cos == 1
                ? colour.MirroredWindow(left, top, width, height)
                : colour.MirroredWindow(left - 40, top - 40, width + 80, height + 80).Turned(cos, sin, width, height)
        );

        int Start(int room) => room > 0 ? random.Next(room) : room / 2;
    }

    /// <summary>
    /// A part of one photo in three colours, reduced by about this factor, and mirrored or turned at random.
    /// </summary>
    public Plane[] Piece(int index, int width, int height, double scale, Random random)
    {
        Plane[] colours = decoded.GetOrAdd(index, _ =>
        {
            using Recycling lasting = Recycling.Suspend();
            return PictureFile.Read(files[index]).Picture.Colours;
        });
        (bool onItsSide, bool mirrored) = (random.Chance(0.3), random.Chance(0.5));
        (width, height) = onItsSide ? (height, width) : (width, height);
        scale = Math.Min(
            1,
            Math.Max(scale, Math.Max((double)width / colours[0].Width, (double)height / colours[0].Height))
        );
        (int across, int down) = ((int)(width / scale), (int)(height / scale));
        (int left, int top) = (
            random.Next(Math.Max(1, colours[0].Width - across)),
            random.Next(Math.Max(1, colours[0].Height - down))
        );
        colours = Array.ConvertAll(colours, colour =>
        {
            Plane part = colour.MirroredWindow(mirrored ? -left - across : left, top, across, down);
            part = scale == 1 ? part : Sharpened(part.Scaled(scale, width, height));
            return onItsSide ? part.Transposed() : part;
        });
        return colours.Length == 1 ? [colours[0], colours[0], colours[0]] : colours;
    }

    private static (double Cos, double Sin) Turn(double halfTurns) =>
        (double.CosPi(halfTurns), double.SinPi(halfTurns));

    // Linear interpolation is softer than the filters with which photos are reduced.
    private static Plane Sharpened(Plane plane) =>
        plane.Separable([-0.12f, 1.24f, -0.12f]).Map(v => Lane.Clamp(v, 0, 1));
}
