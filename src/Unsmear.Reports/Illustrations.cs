using static Unsmear.Numerics.Lane;

namespace Unsmear.Reports;

/// <summary>Pictures that explain a result, for the report and the workbench.</summary>
internal static class Illustrations
{
    /// <summary>The residual shows this many deviations of the noise each way from grey.</summary>
    public const int ResidualDeviations = 6;

    public static byte[] Encoded(Picture picture, PictureFormat format)
    {
        using var stream = new MemoryStream();
        new PictureFile(picture).Write(stream, format);
        return stream.ToArray();
    }

    /// <summary>The kernel in the middle of a black square, a little brightened.</summary>
    public static Picture Kernel(Blur blur)
    {
        Plane kernel = BlurPictures.Kernel(blur).Planes[0];
        int side = Math.Max(15, Math.Max(kernel.Width, kernel.Height) * 6 / 5);
        var square = new Plane(side, side);
        square.Paste(kernel.Map(v => Max(v * 1.25f, 0)), (side - kernel.Width) / 2, (side - kernel.Height) / 2);
        return new Picture(square);
    }

    /// <summary>
    /// The spectrum, with the blur's zeros dotted in orange on its upper half, so that the lower half can be compared.
    /// </summary>
    public static Picture SpectrumWithZeros(Picture picture, Blur blur)
    {
        Plane grey = BlurPictures.Spectrum(picture).Planes[0];
        Plane[] colours = [grey, grey.Clone(), grey.Clone()];
        int side = grey.Width;
        Spectrum? response = blur is IConvolution uniform && !blur.ChangesNothing ? uniform.Response(side, side) : null;
        for (int i = 0; response is not null && i < side * side / 2; i++)
        {
            (int x, int y) = (i % side, i / side);
            if (((x / 5) + (y / 5)) % 2 == 0 && (IsZero(x, y, 1, 0) || IsZero(x, y, 0, 1)))
            {
                Array.ForEach([(x, y), (x ^ 1, y), (x, y + 1)], Mark);
            }
        }

        return new Picture(colours);

        void Mark((int X, int Y) at) =>
            (colours[0][at.X, at.Y], colours[1][at.X, at.Y], colours[2][at.X, at.Y]) = (1, 0.55f, 0.1f);

        bool IsZero(int x, int y, int dx, int dy) =>
            Gain(x, y) is var own
            && own <= Math.Min(Gain(x - dx, y - dy), Gain(x + dx, y + dy))
            && 2.5 * own < Math.Max(Gain(x - (2 * dx), y - (2 * dy)), Gain(x + (2 * dx), y + (2 * dy)));

        double Gain(int x, int y) =>
            response
                .At(Math.Min(Math.Abs(x - (side / 2)), side / 2), x < side / 2 ? (side / 2) - y : y - (side / 2))
                .Magnitude;
    }

    /// <summary>Each pixel's length of smear, from dark blue for none to yellow for the longest.</summary>
    public static (Picture Map, double Longest) Lengths(Blur blur, Pyramid picture)
    {
        Plane lengths = BlurPictures
            .LengthMap(blur, picture.Picture.Width, picture.Picture.Height)
            .Planes[0]
            .Pooled(picture.StepFor(1000));
        float longest = Math.Max(lengths.Range().Greatest, 1e-3f);
        return (Coloured(lengths.Map(length => length / longest)), longest);
    }

    /// <summary>The mixer's map, enlarged and in colour. What is unchanged stays black.</summary>
    public static Picture Sureness(Picture map)
    {
        Plane shares = map.Planes[0].Scaled(Math.Clamp(600 / map.Width, 1, 8));
        return new Picture(
            Array.ConvertAll(Coloured(shares).Planes, colour => colour.Map(shares, (v, share) => v & Above(share, 0)))
        );
    }

    /// <summary>
    /// What is left of the input's part in a box when the result is blurred again and taken from it. Only noise should
    /// be.
    /// </summary>
    public static (Picture Picture, double Rms) Residual(Pyramid input, Picture result, Estimate estimate, Box box)
    {
        // A result from diffused edges is smaller than its input, about the same centre.
        Picture blurred = input.Picture.Crop(
            box.Moved((input.Picture.Width - result.Width) / 2, (input.Picture.Height - result.Height) / 2)
        );
        Picture again = Simulator.Simulate(
            input.Shown(result.Crop(box)),
            new SimulateOptions(Rescaled.Part(estimate.Blur, box, 1)) { Gamma = estimate.Gamma }
        );
        Plane left = Imaging
            .MaskedImage.Luma(input.Shown(blurred).Colours)
            .Map(Imaging.MaskedImage.Luma(again.Colours), (a, b) => (a - b) & Below(Abs(a - b), 1e6f));

        // Near the box's sides, light came from outside it.
        int rim = Math.Min((int)estimate.Blur.Typical.Length, Math.Min(box.Width, box.Height) / 4);
        left = left.Crop(left.Bounds.Grown(-rim, -rim));
        float scale = 0.5f / ResidualDeviations / (float)Math.Max(estimate.Noise, 1e-4);
        return (
            new Picture(left.Map(v => MulAdd(v, Of(scale), Of(0.5f)))),
            Math.Sqrt(left.Mean(left, (a, b) => a * b))
        );
    }

    // From dark blue for 0 to yellow for 1.
    private static Picture Coloured(Plane shares)
    {
        return new Picture(Ramp(0.12f, 0.05f, 1), Ramp(0.1f, 0.6f, 0.9f), Ramp(0.35f, 0.6f, 0.15f));

        Plane Ramp(float low, float middle, float high) =>
            shares.Map(share =>
                Of(low) + (Min(share * 2, 1) * (middle - low)) + (Max((share * 2) - Lanes.One, 0) * (high - middle))
            );
    }
}
