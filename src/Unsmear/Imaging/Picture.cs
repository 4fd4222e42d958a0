using System.Runtime.CompilerServices;
using Unsmear.Imaging;

namespace Unsmear;

/// <summary>
/// A grey or colour picture, with or without alpha, held as one plane of floats for each channel. Black is 0 and
/// white is 1; values beyond them are kept.
/// </summary>
public sealed class Picture
{
    private Plane[]? planes;

    /// <summary>A black picture.</summary>
    /// <param name="width">Pixels across.</param>
    /// <param name="height">Pixels down.</param>
    /// <param name="channels">1 for grey, 2 for grey and alpha, 3 for RGB, 4 for RGB and alpha.</param>
    public Picture(int width, int height, int channels = 1)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(channels, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(channels, 4);
        planes = [.. Enumerable.Range(0, channels).Select(_ => new Plane(width, height))];
        (Width, Height, Channels) = (width, height, channels);
    }

    internal Picture(params Plane[] planes) =>
        (this.planes, Width, Height, Channels) = (planes, planes[0].Width, planes[0].Height, planes.Length);

    private Picture(Interleaved samples) =>
        (Packed, Width, Height, Channels) = (
            samples,
            samples.Format.Width,
            samples.Format.Height,
            samples.Format.Channels
        );

    /// <summary>Pixels across.</summary>
    public int Width { get; }

    /// <summary>Pixels down.</summary>
    public int Height { get; }

    /// <summary>1 for grey, 2 for grey and alpha, 3 for RGB, 4 for RGB and alpha.</summary>
    public int Channels { get; }

    internal Plane[] Planes => Volatile.Read(ref planes) ?? Unpacked();

    /// <summary>The samples as they were read, until the planes are first asked for.</summary>
    internal Interleaved? Packed { get; private set; }

    internal Plane[] Colours => Alpha is null ? Planes : Planes[..^1];

    internal Plane? Alpha => Channels % 2 == 0 ? Planes[^1] : null;

    internal Box Bounds => new(0, 0, Width, Height);

    /// <summary>Copies interleaved 8-bit samples, in which 255 is white.</summary>
    /// <param name="samples">The rows, from the top.</param>
    /// <param name="width">Pixels across.</param>
    /// <param name="height">Pixels down.</param>
    /// <param name="channels">Samples in a pixel, as in <see cref="Channels"/>.</param>
    /// <param name="stride">Samples from one row to the next; 0 if the rows have no padding.</param>
    public static Picture FromBytes(
        ReadOnlySpan<byte> samples,
        int width,
        int height,
        int channels = 1,
        int stride = 0
    ) => From(samples, width, height, channels, stride);

    /// <summary>Copies interleaved 16-bit samples, in which 65535 is white.</summary>
    /// <inheritdoc cref="FromBytes"/>
    public static Picture FromWords(
        ReadOnlySpan<ushort> samples,
        int width,
        int height,
        int channels = 1,
        int stride = 0
    ) => From(samples, width, height, channels, stride);

    /// <summary>Copies interleaved floats as they are.</summary>
    /// <inheritdoc cref="FromBytes"/>
    public static Picture FromFloats(
        ReadOnlySpan<float> samples,
        int width,
        int height,
        int channels = 1,
        int stride = 0
    ) => From(samples, width, height, channels, stride);

    /// <summary>One row of one channel, to read or write.</summary>
    public Span<float> Row(int y, int channel = 0)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)y, (uint)Height, nameof(y));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)channel, (uint)Channels, nameof(channel));
        return Planes[channel].Row(y);
    }

    /// <summary>Writes interleaved 8-bit samples, rounded and clipped.</summary>
    /// <param name="samples">Room for the rows, from the top.</param>
    /// <param name="stride">Samples from one row to the next; 0 if the rows have no padding.</param>
    public void CopyToBytes(Span<byte> samples, int stride = 0) => CopyTo(samples, stride);

    /// <summary>Writes interleaved 16-bit samples, rounded and clipped.</summary>
    /// <inheritdoc cref="CopyToBytes"/>
    public void CopyToWords(Span<ushort> samples, int stride = 0) => CopyTo(samples, stride);

    /// <summary>Writes interleaved floats, unclipped.</summary>
    /// <inheritdoc cref="CopyToBytes"/>
    public void CopyToFloats(Span<float> samples, int stride = 0) => CopyTo(samples, stride);

    /// <summary>A copy of the part inside a box.</summary>
    public Picture Crop(Box box) =>
        Bounds.Contains(box)
            ? new Picture(Packed?.Crop(box) ?? [.. Planes.Select(plane => plane.Crop(box))])
            : throw new ArgumentOutOfRangeException(nameof(box), box, "The box must lie inside the picture.");

    /// <summary>A picture whose every row the caller is about to set.</summary>
    internal static Picture Unset(int width, int height, int channels) =>
        new([.. Enumerable.Range(0, channels).Select(_ => Plane.Unset(width, height))]);

    /// <summary>The same for rows of such samples, which stay <see cref="Packed"/> if they can.</summary>
    internal static Picture Unset(int width, int height, int channels, SampleKind samples) =>
        channels is 1 or 3
        && samples != SampleKind.FloatingPoint
        && new FrameFormat(width, height, channels == 1 ? PixelLayout.Grey : PixelLayout.Rgb, samples)
            is { Bytes: < int.MaxValue - sizeof(float) } format
            ? new Picture(new Interleaved(format))
            : Unset(width, height, channels);

    /// <summary>The picture for reading its planes: itself, or a copy if it is to stay packed.</summary>
    internal Picture WithPlanes() => Packed is null ? this : Crop(Bounds);

    /// <summary>
    /// A picture with these colours and this one's alpha, cut about the centre if they are of another size.
    /// </summary>
    internal Picture WithColours(Plane[] colours) =>
        Alpha is null
            ? new Picture(colours)
            : new Picture([
                .. colours,
                Alpha.Window(
                    (Width - colours[0].Width) / 2,
                    (Height - colours[0].Height) / 2,
                    colours[0].Width,
                    colours[0].Height
                ),
            ]);

    /// <summary>The picture laid over white, for a format that has no alpha.</summary>
    internal Picture Flattened() =>
        Alpha is null
            ? this
            : new([
                .. Colours.Select(colour =>
                    colour.Map(Alpha, (v, alpha) => Lane.MulAdd(v - Lanes.One, alpha, Lanes.One))
                ),
            ]);

    /// <summary>The picture in whole levels, with this one as white.</summary>
    internal Picture Levels(int white) => new([.. Planes.Select(plane => plane.Map(v => Vector512.Round(v * white)))]);

    internal void SetRow<T>(int y, ReadOnlySpan<T> interleaved)
        where T : unmanaged
    {
        if (PackedAs<T>() is { } packed)
        {
            interleaved[..(Width * Channels)].CopyTo(packed.Row<T>(y));
        }
        else
        {
            SampleConversion.Split(interleaved[..(Width * Channels)], Planes, y);
        }
    }

    internal void GetRow<T>(int y, Span<T> interleaved)
        where T : unmanaged
    {
        if (PackedAs<T>() is { } packed)
        {
            packed.Row<T>(y).CopyTo(interleaved);
        }
        else
        {
            SampleConversion.Merge(Planes, y, interleaved[..(Width * Channels)]);
        }
    }

    internal Picture Clone() => new([.. Planes.Select(plane => plane.Clone())]);

    private static Picture From<T>(ReadOnlySpan<T> samples, int width, int height, int channels, int stride)
        where T : unmanaged
    {
        stride = CheckedStride(samples.Length, (long)width * channels, height, stride);
        var picture = new Picture(width, height, channels);
        for (int y = 0; y < height; y++)
        {
            picture.SetRow(y, samples[(y * stride)..]);
        }

        return picture;
    }

    private static int CheckedStride(int samples, long rowLength, int height, int stride)
    {
        long step = stride == 0 ? rowLength : stride,
            needed = (step * (height - 1)) + rowLength;
        ArgumentOutOfRangeException.ThrowIfLessThan(step, rowLength, nameof(stride));
        return samples >= needed
            ? (int)step
            : throw new ArgumentException(
                $"The picture has {needed} samples, but the span only {samples}.",
                nameof(samples)
            );
    }

    private Interleaved? PackedAs<T>() =>
        Packed is { } packed && packed.Format.SampleBytes == Unsafe.SizeOf<T>() ? packed : null;

    private Plane[] Unpacked()
    {
        lock (Packed ?? new object())
        {
            // Whoever finds the samples gone must find the planes.
            Volatile.Write(ref planes, planes ?? Packed!.Unpack());
            Packed = null;
            return planes!;
        }
    }

    private void CopyTo<T>(Span<T> samples, int stride)
        where T : unmanaged
    {
        stride = CheckedStride(samples.Length, (long)Width * Channels, Height, stride);
        for (int y = 0; y < Height; y++)
        {
            GetRow(y, samples[(y * stride)..]);
        }
    }
}
