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

    /// <exception cref="UnsmearException">
    /// The frames are not alike in size and colour, or the box does not fit them.
    /// </exception>
    public Footage(IReadOnlyList<ClipFrame> frames, int shown, FuseOptions options)
    {
        (int firstNumber, Picture[] pictures) = (frames[0].Number, Work.Select(frames.Count, i => frames[i].Read()));
        CheckAlike(pictures, firstNumber);
        MaskedImage[] surveys = Work.Select(pictures.Length, i => MaskedImage.Of(pictures[i]));
        MaskedImage sample = surveys[shown - firstNumber];
        Box? region = options.Corners?.BoxIn(sample.Bounds) ?? options.Region;
        if (region is { } box && !sample.Bounds.Contains(box))
        {
            throw new UnsmearException(
                $"The box {box} does not lie inside the frame, which is {sample.Bounds.Width}x{sample.Bounds.Height}."
            );
        }

        var sheet = new Sheet(sample.Unmended, sample.Present, IsHasty: false) { Noise = sample.Noise };
        Photo =
            Bars.Find(sheet) is { } bars
            && bars.Placement.Of(bars.Inner.Bounds) is var inner
            && Math.Min(inner.Width, inner.Height) >= SmallestSide
            && inner.Contains(region ?? inner)
                ? inner
                : sample.Bounds;
        Region = region?.Moved(-Photo.X, -Photo.Y);
        Fields =
            options.Fields == Fields.Auto ? (Comb.Shows(sheet.Crop(Photo)) ? Fields.Top : Fields.None) : options.Fields;
        var distinct = new List<int>();
        for (int i = 0; i < surveys.Length; i++)
        {
            if (
                distinct.Count > 0
                && options.Named?.Contains(firstNumber + distinct[^1]) != false
                && Repeats(surveys[i], surveys[distinct[^1]].Grey)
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
                .SelectMany(each => SourcesOf(firstNumber + each.First, each.Second, interval, surveys[each.First])),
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

    /// <summary>A map between exposures, as one between their frames.</summary>
    public Homography InFrames(Homography map) =>
        Homography.OfGrid(Photo, 1).Inverse.Then(map).Then(Homography.OfGrid(Photo, 1));

    /// <summary>Whether a frame is another over again, of which this is the luma.</summary>
    public static bool Repeats(MaskedImage frame, Plane other)
    {
        using Recycling scope = Recycling.Open();
        Plane change = frame.Grey.Map(other, (a, b) => Square(a - b));
        return Math.Sqrt(change.Mean()) < Math.Max(RepeatedNoise * frame.Noise, frame.Rounding)
            && change.Pooled(8).Range().Greatest < RepeatedChange * RepeatedChange;
    }

    private static void CheckAlike(Picture[] frames, int firstNumber)
    {
        Picture first = frames[0];
        foreach ((int index, Picture frame) in frames.Index())
        {
            if (frame.Bounds != first.Bounds || frame.Colours.Length != first.Colours.Length)
            {
                throw new UnsmearException(
                    $"Frame {firstNumber + index} is {Shape(frame)}, but frame {firstNumber} is {Shape(first)}; "
                        + "only like frames can be fused."
                );
            }
        }

        if (Math.Min(first.Width, first.Height) < SmallestSide)
        {
            throw new UnsmearException(
                $"The frames are {Shape(first)}; they need {SmallestSide} pixels a side to be aligned."
            );
        }

        static string Shape(Picture frame) =>
            $"{frame.Width}x{frame.Height} in {(frame.Colours.Length == 1 ? "grey" : "colour")}";
    }

    private IEnumerable<SourceFrame> SourcesOf(int number, double time, double interval, MaskedImage frame)
    {
        MaskedImage photo = frame.Crop(Photo);
        int first = (Photo.Y + (Fields == Fields.Bottom ? 1 : 0)) & 1;
        return Fields == Fields.None
            ? [new SourceFrame(number, time, photo)]
            :
            [
                new SourceFrame(number, time, Field(photo, first)),
                new SourceFrame(number, time + (interval / 2), Field(photo, 1 - first)),
            ];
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
}
