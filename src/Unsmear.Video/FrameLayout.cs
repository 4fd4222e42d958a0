namespace Unsmear.Video;

/// <summary>How a frame's planes lie in its bytes, and those bytes as a picture.</summary>
/// <param name="Width">Pixels across.</param>
/// <param name="Height">Pixels down.</param>
/// <param name="Planes">1 for grey, 3 for colour, or 4 with an alpha that is passed over.</param>
/// <param name="Bits">The bits of a sample, which takes two bytes if they are more than 8.</param>
internal sealed record FrameLayout(int Width, int Height, int Planes, int Bits)
{
    /// <summary>How many pixels share a sample of colour.</summary>
    public (int Across, int Down) Shared { get; init; } = (1, 1);

    /// <summary>
    /// The weights of red and blue in the luma, BT.601's unless others are known; null for planes of G, B and R.
    /// </summary>
    public (float Red, float Blue)? Matrix { get; init; } = (0.299f, 0.114f);

    /// <summary>Whether black and white are the least and the greatest sample, and not 16 and 235.</summary>
    public bool IsFullRange { get; init; }

    /// <summary>The order of the fields, if the video says that there are any.</summary>
    public Fields Fields { get; init; }

    public SampleDepth Depth => Bits > 8 ? SampleDepth.SixteenBit : SampleDepth.EightBit;

    public int FrameBytes =>
        checked((int)Enumerable.Range(0, Planes).Sum(plane => SizeOf(plane).Area * Depth.BytesEach()));

    // Levels are shares of the container's white.
    private float MostStored => ((1 << Bits) - 1) / (Bits > 8 ? 65535f : 255f);

    public Picture Decode(byte[] frame) =>
        new(
            Recycling.Only(() =>
            {
                Plane y = Read(frame, 0);
                if (Planes == 1 || Matrix is not var (redShare, blueShare))
                {
                    return Planes == 1 ? [y] : [Read(frame, 2), y, Read(frame, 1)];
                }

                Plane red = y.Map(Enlarged(Read(frame, 2)), (v, c) => v + (c * (2 - (2 * redShare))));
                Plane blue = y.Map(Enlarged(Read(frame, 1)), (v, c) => v + (c * (2 - (2 * blueShare))));
                return
                [
                    red,
                    y.Map(red, blue, (v, r, b) => (v - (r * redShare) - (b * blueShare)) / (1 - redShare - blueShare)),
                    blue,
                ];
            })
        );

    /// <summary>Writes a restored picture over the frame that it came from.</summary>
    public void Encode(Picture restored, byte[] frame)
    {
        using Recycling scope = Recycling.Open();
        Plane[] colours =
            restored.Bounds == SizeOf(0)
                ? restored.Colours
                : throw new UnsmearException("A video cannot change its size; leave out `Edges.Diffused`.");
        if (Planes == 1 || Matrix is not var (redShare, blueShare))
        {
            for (int plane = 0; plane < colours.Length; plane++)
            {
                Write(colours[(plane + 1) % colours.Length], frame, plane);
            }

            return;
        }

        float greenShare = 1 - redShare - blueShare;
        Plane y = colours[0]
            .Map(colours[1], colours[2], (r, g, b) => (r * redShare) + (g * greenShare) + (b * blueShare));
        Write(y, frame, 0);
        for (int plane = 1; plane < 3; plane++)
        {
            // Only the change is shrunk to the colour's own size, so that the way there and back softens nothing.
            Plane before = Read(frame, plane);
            float scale = 2 - (2 * (plane == 1 ? blueShare : redShare));
            Plane change = colours[plane == 1 ? 2 : 0]
                .Map(y, Enlarged(before), (colour, v, was) => ((colour - v) / scale) - was);
            change = Resized(change, (1.0 / Shared.Across, 1.0 / Shared.Down), before.Bounds);
            Write(before.Map(change, (a, b) => a + b), frame, plane);
        }
    }

    /// <summary>One plane as it is stored, with black or no colour as 0 and white as 1.</summary>
    public Plane Read(byte[] frame, int plane)
    {
        (float zero, float span) = LevelsOf(plane);
        var stored = Picture.Unset(SizeOf(plane).Width, SizeOf(plane).Height, 1);
        Work.Rows(stored.Planes[0], y => stored.SetRow(y, RowOf(frame, plane, y), Depth));
        return stored.Planes[0].Set(stored.Planes[0], v => (v - Lane.Of(zero)) / span);
    }

    public void Write(Plane values, byte[] frame, int plane)
    {
        ((float zero, float span), float most) = (LevelsOf(plane), MostStored);
        var stored = new Picture(values.Map(v => Lane.Min((v * span) + Lane.Of(zero), most)));
        Work.Rows(values, y => stored.GetRow(y, RowOf(frame, plane, y), Depth));
    }

    /// <summary>A frame of another size, centred on black in this one, and shrunk only if it does not fit.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="from">Its layout, which differs only in size.</param>
    /// <param name="stretch">How many times as wide as ours its pixels are.</param>
    public byte[] Fitted(byte[] frame, FrameLayout from, double stretch)
    {
        using Recycling scope = Recycling.Open();
        double scale = Math.Min(1, Math.Min(Width / (from.Width * stretch), (double)Height / from.Height));
        int left = (int)((Width - (from.Width * stretch * scale)) / 4) * 2,
            top = (int)((Height - (from.Height * scale)) / 8) * 4;
        var fitted = new byte[FrameBytes];
        for (int plane = 0; plane < Planes; plane++)
        {
            (Plane own, Box size) = (from.Read(frame, plane), SizeOf(plane));
            (int across, int down) = plane == 0 ? (1, 1) : Shared;
            own = own.Scaled(
                (stretch * scale, scale),
                Math.Clamp((int)Math.Round(own.Width * stretch * scale), 1, size.Width - (left / across)),
                Math.Clamp((int)Math.Round(own.Height * scale), 1, size.Height - (top / down))
            );
            Write(new Plane(size.Width, size.Height).Paste(own, left / across, top / down), fitted, plane);
        }

        return fitted;
    }

    /// <summary>Draws a striped border on a frame, so that no viewer takes it for sound footage.</summary>
    public void Mark(byte[] frame)
    {
        using Recycling scope = Recycling.Open();
        int width = Math.Max(2, Math.Min(Width, Height) / 60);
        Plane stripes = new Plane(Width, Height).Draw(
            (x, y) => Lane.OneWhere(Lane.Above(LaneMath.SinPi((x + y) / (3 * width)), 0))
        );
        Box inner = stripes.Bounds.Grown(-width, -width);
        Write(
            inner is { Width: > 0, Height: > 0 } ? stripes.Paste(Read(frame, 0).Crop(inner), width, width) : stripes,
            frame,
            0
        );
    }

    private Box SizeOf(int plane) =>
        plane is 1 or 2
            ? new Box(0, 0, (Width + Shared.Across - 1) / Shared.Across, (Height + Shared.Down - 1) / Shared.Down)
            : new Box(0, 0, Width, Height);

    private (float Zero, float Span) LevelsOf(int plane)
    {
        float step = (1 << (Bits - 8)) / (Bits > 8 ? 65535f : 255f);
        return plane == 0 || Matrix is null
            ? IsFullRange
                ? (0, MostStored)
                : (16 * step, 219 * step)
            : (128 * step, IsFullRange ? MostStored : 224 * step);
    }

    private Plane Enlarged(Plane small) => Resized(small, Shared, SizeOf(0));

    // In interlaced video each field has its own rows of colour.
    private Plane Resized(Plane plane, (double X, double Y) scale, Box size)
    {
        return scale == (1, 1) ? plane
            : Fields == Fields.Auto || Shared.Down == 1 || Height < 4 ? plane.Scaled(scale, size.Width, size.Height)
            : PlaneLayout.Woven(OfField(0), OfField(1), 0, size.Height);

        Plane OfField(int parity) => plane.Field(parity).Scaled(scale, size.Width, (size.Height + 1) / 2);
    }

    private Span<byte> RowOf(byte[] frame, int plane, int y)
    {
        (long before, int width) = (
            plane == 0 ? 0 : SizeOf(0).Area + ((plane - 1) * SizeOf(1).Area),
            SizeOf(plane).Width
        );
        return frame.AsSpan((int)(before + ((long)y * width)) * Depth.BytesEach(), width * Depth.BytesEach());
    }
}
