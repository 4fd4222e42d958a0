using System.Globalization;
using System.Text.RegularExpressions;

namespace Unsmear.Batch.Streams;

/// <summary>The layout of a YUV4MPEG2 stream, and its frames as pictures.</summary>
internal sealed partial class Y4mFormat
{
    // BT.601's weights. Another matrix would mix the colours a little differently, and unmix them again on the way back.
    private const float Red = 0.299f, Blue = 0.114f, Green = 1 - Red - Blue;

    private readonly int width, height, across = 1, down = 1, planes;
    private readonly SampleDepth depth;
    private readonly (float Zero, float Span) luma, chroma;
    private readonly float mostStored;

    public Y4mFormat(string header, long? pixelLimit)
    {
        string[] fields = header.Split(' ')[1..];
        (Header, Fields) = (header, fields.Contains("It") ? Fields.Top : fields.Contains("Ib") ? Fields.Bottom : Fields.Auto);
        (width, height) = (Whole('W'), Whole('H'));
        new PixelBudget(pixelLimit).Spend(width, height);
        string space = Array.Find(fields, field => field.StartsWith('C'))?[1..] ?? "420jpeg";
        Match match = ColourSpace().Match(space) is { Success: true } known ? known : throw new UnsmearException($"The video's colour space {space} is not supported; use ffmpeg's -pix_fmt yuv420p.");
        (across, down, planes) = match.Groups["kind"].Value switch { "mono" => (1, 1, 1), "420" => (2, 2, 3), "422" => (2, 1, 3), "411" => (4, 1, 3), "444" => (1, 1, 3), _ => (1, 1, 4) };
        int bits = match.Groups["bits"].Success ? int.Parse(match.Groups["bits"].Value, CultureInfo.InvariantCulture) : 8;
        depth = bits > 8 ? SampleDepth.SixteenBit : SampleDepth.EightBit;

        // Levels as shares of the container's white.
        float step = (1 << (bits - 8)) / (bits > 8 ? 65535f : 255f);
        mostStored = ((1 << bits) - 1) / (bits > 8 ? 65535f : 255f);
        bool full = fields.Contains("XCOLORRANGE=FULL") || (planes == 1 && !fields.Contains("XCOLORRANGE=LIMITED"));
        (luma, chroma) = full ? ((0f, mostStored), (128 * step, mostStored)) : ((16 * step, 219 * step), (128 * step, 224 * step));
        FrameBytes = checked((int)Enumerable.Range(0, planes).Sum(plane => SizeOf(plane).Area * depth.BytesEach()));

        int Whole(char letter) => int.TryParse(Array.Find(fields, field => field.StartsWith(letter)).AsSpan().TrimStart(letter), NumberStyles.None, CultureInfo.InvariantCulture, out int value)
            ? value
            : throw new UnsmearException("The YUV4MPEG2 header lacks the width or the height.");
    }

    public string Header { get; }

    /// <summary>The order of the fields, if the header says that there are any.</summary>
    public Fields Fields { get; }

    public int FrameBytes { get; }

    public Picture Decode(byte[] frame) => new(Recycling.Only(() =>
    {
        Plane y = Read(frame, 0, luma);
        if (planes == 1)
        {
            return [y];
        }

        (Plane cb, Plane cr) = (Enlarged(Read(frame, 1, chroma)), Enlarged(Read(frame, 2, chroma)));
        (Plane red, Plane blue) = (y.Map(cr, (v, c) => v + (c * (2 - (2 * Red)))), y.Map(cb, (v, c) => v + (c * (2 - (2 * Blue)))));
        return [red, y.Map(red, blue, (v, r, b) => (v - (r * Red) - (b * Blue)) / Green), blue];
    }));

    /// <summary>Writes a restored picture over the frame that it came from.</summary>
    public void Encode(Picture restored, byte[] frame)
    {
        using Recycling scope = Recycling.Open();
        Plane y = (restored.Width, restored.Height) == (width, height) ? Imaging.Survey.Luma(restored.Colours) : throw new UnsmearException("A video cannot change its size; leave out --edges diffused.");
        Write(y, frame, 0, luma);
        for (int plane = 1; plane < Math.Min(planes, 3); plane++)
        {
            // Only the change is shrunk to the colour's own size, so that the way there and back softens nothing.
            Plane before = Read(frame, plane, chroma);
            float scale = 2 - (2 * (plane == 1 ? Blue : Red));
            Plane change = restored.Planes[plane == 1 ? 2 : 0].Map(y, Enlarged(before), (colour, v, was) => ((colour - v) / scale) - was);
            Write(before.Map(Resized(change, (1.0 / across, 1.0 / down), before.Bounds), (a, b) => a + b), frame, plane, chroma);
        }
    }

    [GeneratedRegex("^(?<kind>mono|420|422|411|444alpha|444)(jpeg|mpeg2|paldv|p?(?<bits>9|10|12|14|16))?$")]
    private static partial Regex ColourSpace();

    private Box SizeOf(int plane) => plane is 1 or 2 ? new Box(0, 0, (width + across - 1) / across, (height + down - 1) / down) : new Box(0, 0, width, height);

    private Plane Enlarged(Plane small) => across * down == 1 ? small : Resized(small, (across, down), SizeOf(0));

    // In interlaced video each field has its own rows of colour.
    private Plane Resized(Plane plane, (double X, double Y) scale, Box size) => Fields == Fields.Auto || down == 1 || height < 4
        ? plane.Scaled(scale, size.Width, size.Height)
        : PlaneLayout.Woven(plane.Field(0).Scaled(scale, size.Width, (size.Height + 1) / 2), plane.Field(1).Scaled(scale, size.Width, (size.Height + 1) / 2), 0, size.Height);

    private Plane Read(byte[] frame, int plane, (float Zero, float Span) levels)
    {
        var stored = Picture.Unset(SizeOf(plane).Width, SizeOf(plane).Height, 1);
        Work.Rows(stored.Planes[0], y => stored.SetRow(y, RowOf(frame, plane, y), depth));
        return stored.Planes[0].Set(stored.Planes[0], v => (v - Lane.Of(levels.Zero)) / levels.Span);
    }

    private void Write(Plane values, byte[] frame, int plane, (float Zero, float Span) levels)
    {
        var stored = new Picture(values.Map(v => Lane.Min((v * levels.Span) + Lane.Of(levels.Zero), mostStored)));
        Work.Rows(values, y => stored.GetRow(y, RowOf(frame, plane, y), depth));
    }

    private Span<byte> RowOf(byte[] frame, int plane, int y)
    {
        long before = plane == 0 ? 0 : SizeOf(0).Area + ((plane - 1) * SizeOf(1).Area);
        return frame.AsSpan((int)(before + ((long)y * SizeOf(plane).Width)) * depth.BytesEach(), SizeOf(plane).Width * depth.BytesEach());
    }
}
