using Unsmear.Imaging;
using Unsmear.Preparation;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fusion;

/// <summary>
/// Turns frames into exposures: bars are cut off, repeats are dropped, and an interlaced frame gives two.
/// </summary>
internal sealed class Footage
{
    private const int SmallestSide = 24;

    // A frame repeats the one before if they differ by less than this share of its noise, and nowhere by much.
    private const double RepeatedNoise = 0.4;
    private const float RepeatedChange = 2 * Sheet.Level;

    private readonly IReadOnlyList<ClipFrame> frames;

    /// <exception cref="UnsmearException">
    /// The frames are not alike in size and colour, or the box does not fit them.
    /// </exception>
    public Footage(IReadOnlyList<ClipFrame> frames, int shown, FuseOptions options)
    {
        (this.frames, int firstNumber) = (frames, frames[0].Number);
        (Shape shape, Photo, Region, Fields) = Surveyed(frames[shown - firstNumber], options);
        PackedImage[][] exposures = Work.Select(frames.Count, i =>
        {
            using Recycling scope = Recycling.Open();
            Picture frame = frames[i].Read();
            if (Shape.Of(frame) != shape)
            {
                throw new UnsmearException(
                    ErrorCode.Mismatch,
                    $"Frame {firstNumber + i} is {Shape.Of(frame)}, but frame {shown} is {shape}; "
                        + "only like frames can be fused."
                );
            }

            return Array.ConvertAll(Packed(MaskedImage.Of(frame)), each => each.Kept(scope));
        });
        var distinct = new List<int>();
        for (int i = 0; i < exposures.Length; i++)
        {
            if (
                distinct.Count > 0
                && options.Named?.Contains(firstNumber + distinct[^1]) != false
                && exposures[i].Zip(exposures[distinct[^1]]).All(each => Repeats(each.First, each.Second))
            )
            {
                Originals[firstNumber + i] = firstNumber + distinct[^1];
            }
            else
            {
                distinct.Add(i);
            }
        }

        // A frame that is shown twice was not taken twice, so then the others came evenly, whatever their stamps say.
        double[] times = [.. distinct.Select((i, rank) => Originals.Count == 0 ? frames[i].Moment : rank)];
        double interval = times.Length > 1 ? (times[^1] - times[0]) / (times.Length - 1) : 1;
        Sources =
        [
            .. distinct
                .Zip(times)
                .SelectMany(each =>
                    exposures[each.First]
                        .Select(
                            (image, field) =>
                                new SourceFrame(firstNumber + each.First, each.Second + (field * interval / 2), image)
                        )
                ),
        ];
    }

    public IReadOnlyList<SourceFrame> Sources { get; }

    /// <summary>The thing's box in the exposures' pixels, if one is to be followed.</summary>
    public Box? Region { get; }

    /// <summary>Where the exposures lie in their frames.</summary>
    public Box Photo { get; }

    /// <summary>The order of the fields, or none.</summary>
    public Fields Fields { get; }

    /// <summary>For each frame that repeats an earlier one, that one's number.</summary>
    public Dictionary<int, int> Originals { get; } = [];

    public bool IsDamaged(int number) => frames[number - frames[0].Number].IsDamaged;

    /// <summary>A map between exposures, as one between their frames.</summary>
    public Homography InFrames(Homography map) =>
        Homography.OfGrid(Photo, 1).Inverse.Then(map).Then(Homography.OfGrid(Photo, 1));

    /// <summary>An exposure as it came, impulses and all.</summary>
    public MaskedImage Unpacked(SourceFrame source) =>
        ExposuresOf(MaskedImage.Of(frames[source.Frame - frames[0].Number].Read()))[
            Sources.Count(other => other.Frame == source.Frame && other.Time < source.Time)
        ];

    /// <summary>Whether a frame's luma is another's over again, given the frame's noise and rounding.</summary>
    public static bool Repeats(Plane luma, Plane other, float noise, float rounding)
    {
        using Recycling scope = Recycling.Open();
        Plane change = luma.Map(other, (a, b) => Square(a - b));
        return Math.Sqrt(change.Mean()) < Math.Max(RepeatedNoise * noise, rounding)
            && change.Pooled(8).Range().Greatest < RepeatedChange * RepeatedChange;
    }

    private static bool Repeats(PackedImage image, PackedImage other)
    {
        using Recycling scope = Recycling.Open();
        return Repeats(image.Grey(image.Bounds), other.Grey(image.Bounds), image.Noise, image.Like.Rounding);
    }

    // One frame speaks for the bars and the fields of all.
    private static (Shape Shape, Box Photo, Box? Region, Fields Fields) Surveyed(ClipFrame frame, FuseOptions options)
    {
        using Recycling scope = Recycling.Open();
        Picture picture = frame.Read();
        var shape = Shape.Of(picture);
        if (Math.Min(shape.Width, shape.Height) < SmallestSide)
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The frames are {shape}; they need {SmallestSide} pixels a side to be aligned."
            );
        }

        var sample = MaskedImage.Of(picture);
        Box? region = options.Corners?.BoxIn(sample.Bounds) ?? options.Region;
        if (region is { } box && !sample.Bounds.Contains(box))
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {box} does not lie inside the frame, which is {shape.Width}x{shape.Height}."
            );
        }

        var sheet = new Sheet(sample.Unmended, sample.Present, IsHasty: false) { Noise = sample.Noise };
        Box photo =
            Bars.Find(sheet) is { } bars
            && bars.Placement.Of(bars.Inner.Bounds) is var inner
            && Math.Min(inner.Width, inner.Height) >= SmallestSide
            && inner.Contains(region ?? inner)
                ? inner
                : sample.Bounds;
        return (
            shape,
            photo,
            region?.Moved(-photo.X, -photo.Y),
            options.Fields == Fields.Auto ? (Comb.Shows(sheet.Crop(photo)) ? Fields.Top : Fields.None) : options.Fields
        );
    }

    private PackedImage[] Packed(MaskedImage frame)
    {
        using Recycling scope = Recycling.Open();
        return Array.ConvertAll(ExposuresOf(frame), each => PackedImage.Of(each, frame.Noise).Kept(scope));
    }

    private MaskedImage[] ExposuresOf(MaskedImage frame)
    {
        MaskedImage photo = frame.Crop(Photo);
        int first = (Photo.Y + (Fields == Fields.Bottom ? 1 : 0)) & 1;
        return Fields == Fields.None ? [photo] : [Field(photo, first), Field(photo, 1 - first)];
    }

    // The other field's rows are interpolated, and count as unseen.
    private static MaskedImage Field(MaskedImage frame, int parity)
    {
        Plane rows = Plane
            .Unset(frame.Bounds.Width, frame.Bounds.Height)
            .Draw((_, y) => OneWhere(Vector512.Equals(y - (Vector512.Floor(y * 0.5f) * 2), Of(parity))));
        return frame.With(
            [
                .. frame.Unmended.Select(colour =>
                    Recycling.Only(() =>
                        PlaneLayout.Woven(
                            colour.Field(parity),
                            colour.Field(parity).Shifted(0, parity == 0 ? 0.5 : -0.5),
                            parity,
                            colour.Height
                        )
                    )
                ),
            ],
            rows
        );
    }

    private sealed record Shape(int Width, int Height, bool IsGrey)
    {
        public static Shape Of(Picture frame) => new(frame.Width, frame.Height, frame.Colours.Length == 1);

        public override string ToString() => $"{Width}x{Height} in {(IsGrey ? "grey" : "colour")}";
    }
}
