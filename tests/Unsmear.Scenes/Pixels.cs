namespace Unsmear.Scenes;

/// <summary>Plain loops over pictures, through the public interface alone.</summary>
public static class Pixels
{
    public static Picture Of(int width, int height, int channels, Func<int, int, int, double> value)
    {
        var picture = new Picture(width, height, channels);
        for (int y = 0; y < height; y++)
        {
            for (int channel = 0; channel < channels; channel++)
            {
                Span<float> row = picture.Row(y, channel);
                for (int x = 0; x < width; x++)
                {
                    row[x] = (float)value(x, y, channel);
                }
            }
        }

        return picture;
    }

    public static double At(this Picture picture, int x, int y, int channel = 0) => picture.Row(y, channel)[x];

    public static Picture Select(this Picture picture, Func<double, double> change) =>
        Of(picture.Width, picture.Height, picture.Channels, (x, y, c) => change(picture.At(x, y, c)));

    public static float[] Values(this Picture picture)
    {
        var values = new float[picture.Width * picture.Height * picture.Channels];
        picture.CopyToFloats(values);
        return values;
    }

    /// <summary>PSNR in dB after clipping, over the pixels that count; over all of them by default.</summary>
    public static double Psnr(this Picture picture, Picture truth, Func<int, int, bool>? counts = null)
    {
        (float[] ours, float[] theirs) = (picture.Values(), truth.Values());
        if ((picture.Width, ours.Length) != (truth.Width, theirs.Length))
        {
            throw new ArgumentException(
                $"The picture is {picture.Width}x{picture.Height}, and the truth {truth.Width}x{truth.Height}.",
                nameof(picture)
            );
        }

        return -10
            * Math.Log10(
                1e-12
                    + Enumerable
                        .Range(0, ours.Length)
                        .Where(i =>
                            counts?.Invoke(i / truth.Channels % truth.Width, i / truth.Channels / truth.Width) ?? true
                        )
                        .Average(i => Math.Pow(Math.Clamp(ours[i], 0, 1) - Math.Clamp(theirs[i], 0, 1), 2))
            );
    }

    /// <summary>Pictures of one height, left to right, with a white gap.</summary>
    public static Picture SideBySide(params Picture[] pictures)
    {
        const int Gap = 8;
        int step = pictures[0].Width + Gap;
        return Of((step * pictures.Length) - Gap, pictures[0].Height, pictures[0].Channels, (x, y, c) =>
            x % step < pictures[0].Width ? pictures[x / step].At(x % step, y, c) : 1
        );
    }
}
