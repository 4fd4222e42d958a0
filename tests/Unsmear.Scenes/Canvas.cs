namespace Unsmear.Scenes;

/// <summary>Paints shapes with soft edges onto a picture.</summary>
public sealed class Canvas(Picture picture)
{
    // Five columns of seven bits for each sign, the top row in the lowest bit.
    private const string Signs = "0123456789AEMNRSU-";
    private const string Columns =
        "3E5149453E"
        + "00427F4000"
        + "6251494946"
        + "2241494936"
        + "1814127F10"
        + "2745454539"
        + "3C4A494930"
        + "0171090503"
        + "3649494936"
        + "064949291E"
        + "7C1211127C"
        + "7F49494941"
        + "7F020C027F"
        + "7F0408107F"
        + "7F09192946"
        + "2649494932"
        + "3F4040403F"
        + "0808080808";

    public Picture Picture => picture;

    /// <summary>Paints where the signed distance is negative, within the bounds.</summary>
    public void Paint(
        double left,
        double top,
        double right,
        double bottom,
        Func<double, double, double> distance,
        Func<int, int, int, double> colour
    )
    {
        for (int y = Math.Max(0, (int)top - 1); y < Math.Min(picture.Height, bottom + 2); y++)
        {
            for (int x = Math.Max(0, (int)left - 1); x < Math.Min(picture.Width, right + 2); x++)
            {
                double cover = Math.Clamp(0.5 - (distance(x, y) / 1.3), 0, 1);
                for (int channel = 0; cover > 0 && channel < picture.Channels; channel++)
                {
                    ref float value = ref picture.Row(y, channel)[x];
                    value += (float)(cover * (colour(x, y, channel) - value));
                }
            }
        }
    }

    public void Disc(double centreX, double centreY, double radius, params double[] colour) =>
        Paint(
            centreX - radius,
            centreY - radius,
            centreX + radius,
            centreY + radius,
            (x, y) => double.Hypot(x - centreX, y - centreY) - radius,
            (_, _, c) => colour[c % colour.Length]
        );

    public void Slab(double left, double top, double width, double height, double corner, params double[] colour) =>
        Paint(
            left,
            top,
            left + width,
            top + height,
            (x, y) =>
            {
                (double across, double down) = (
                    Math.Abs(x + 0.5 - left - (width / 2)) - (width / 2) + corner,
                    Math.Abs(y + 0.5 - top - (height / 2)) - (height / 2) + corner
                );
                return double.Hypot(Math.Max(across, 0), Math.Max(down, 0))
                    + Math.Min(Math.Max(across, down), 0)
                    - corner;
            },
            (_, _, c) => colour[c % colour.Length]
        );

    /// <summary>Writes digits and the letters of UNSMEAR in dots of this size.</summary>
    public void Text(string text, double left, double top, double dot, params double[] colour)
    {
        byte[] columns = Convert.FromHexString(Columns);
        foreach ((int place, char sign) in text.Index().Where(each => Signs.Contains(each.Item)))
        {
            for (int bit = 0; bit < 35; bit++)
            {
                if ((columns[(5 * Signs.IndexOf(sign)) + (bit / 7)] >> (bit % 7) & 1) == 1)
                {
                    Slab(
                        left + (((6 * place) + (bit / 7)) * dot),
                        top + (bit % 7 * dot),
                        dot + 0.6,
                        dot + 0.6,
                        0,
                        colour
                    );
                }
            }
        }
    }

    public static string RandomText(Random random, int length) =>
        string.Concat(
            Enumerable.Range(0, length).Select(_ => random.Next(6) == 0 ? ' ' : Signs[random.Next(Signs.Length)])
        );
}
