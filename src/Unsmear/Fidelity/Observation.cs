using System.Runtime.CompilerServices;
using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Fidelity;

/// <summary>
/// What was seen, laid on a periodic canvas that is larger than the frame, in the light in which the blur happened.
/// The margin, impulses and burnt-out pixels are one case: places where the data says less, or nothing.
/// </summary>
internal sealed class Observation
{
    /// <summary>The trust of a burnt-out pixel, which says only "at least this bright".</summary>
    public const float AtLeast = -1;

    // JPEG ripples a burnt-out area by a few levels.
    private const float BurntOut = 0.98f;

    private readonly MaskedImage image;
    private Plane[]? trust;

    /// <param name="image">The picture.</param>
    /// <param name="frame">Where the picture lies on the canvas.</param>
    /// <param name="width">The canvas's width.</param>
    /// <param name="height">The canvas's height.</param>
    /// <param name="linearLight">Whether to undo the sRGB curve.</param>
    public Observation(MaskedImage image, Box frame, int width, int height, bool linearLight)
    {
        (Frame, LinearLight, Black) = (frame, linearLight, image.Range.Least < 0 ? float.MinValue / 2 : 0);
        Data =
        [
            .. image.Colours.Select(colour =>
                Recycling.Only(() => Bridged(linearLight ? colour.Map(Srgb.ToLight) : colour, frame, width, height))
            ),
        ];
        this.image = image;
    }

    public Box Frame { get; }

    /// <summary>
    /// The part of the canvas whose result will be used, so that the dearest steps can leave out the rest.
    /// </summary>
    public Box Wanted
    {
        get => field.Area > 0 ? field : Data[0].Bounds;
        init;
    }

    public bool LinearLight { get; }

    /// <summary>The least value that the scene can have: 0, unless the picture itself holds negative values.</summary>
    public float Black { get; }

    /// <summary>For each channel, the values; the margin holds a first guess.</summary>
    public Plane[] Data { get; private set; }

    /// <summary>For each channel, 1 where the value was seen, 0 where it was not, or <see cref="AtLeast"/>.</summary>
    /// <remarks>It is made when first asked for, and again if that scope has ended.</remarks>
    public Plane[] Trust =>
        trust is [{ IsRecycled: false }, ..]
            ? trust
            : trust = Array.ConvertAll(image.Colours, colour =>
                Recycling.Only(() => new Plane(Width, Height).Paste(TrustIn(colour, image), Frame.X, Frame.Y))
            );

    public int Width => Data[0].Width;

    public int Height => Data[0].Height;

    /// <summary>How much a pixel's data counts when the blurred scene has this value there.</summary>
    [MethodImpl(Inline)]
    public static Lanes Weight(Lanes value, Lanes data, Lanes trust) =>
        Choose(Vector512.LessThan(value, data), Abs(trust), Max(trust, 0));

    /// <summary>The value that best suits both the data and a blurred scene to which it is tied this firmly.</summary>
    [MethodImpl(Inline)]
    public static Lanes Nearest(Lanes value, Lanes data, Lanes trust, float rho)
    {
        Lanes weight = Weight(value, data, trust);
        return MulAdd(data - value, weight / (weight + Of(rho)), value);
    }

    /// <summary>
    /// Writes the weighted misfit over a blurred scene, and adds this share of its energy to a plane.
    /// </summary>
    public static Plane Misfit(Plane blurred, Plane data, Plane trust, Plane? errors, float share = 1)
    {
        blurred.Set(blurred, data, trust, (value, seen, trusted) => (seen - value) * Weight(value, seen, trusted));
        errors?.Set(errors, blurred, (sum, misfit) => MulAdd(misfit * misfit, Of(share), sum));
        return blurred;
    }

    /// <summary>Keeps its own planes when a scope ends, so that the image's may go.</summary>
    public Observation KeptBeyond(Recycling scope)
    {
        (Data, trust) = (Array.ConvertAll(Data, scope.Keep), Array.ConvertAll(Trust, scope.Keep));
        return this;
    }

    /// <summary>A copy of the frame's part of a scene on this canvas, as stored values.</summary>
    public Plane[] CutToFrame(Plane[] scene) => StoreInPlace(Array.ConvertAll(scene, plane => plane.Crop(Frame)));

    /// <summary>Turns planes from the light of the blur into stored values.</summary>
    public Plane[] StoreInPlace(Plane[] planes) =>
        LinearLight ? Array.ConvertAll(planes, plane => plane.Set(plane, Srgb.ToStored)) : planes;

    private static Plane TrustIn(Plane colour, MaskedImage image)
    {
        float limit = image.CanClip ? BurntOut : float.MaxValue;
        Plane trust = colour.Map(v => Choose(Above(v, limit), Of(AtLeast), Lanes.One));
        return image.Seen is null ? trust : trust.Set(trust, image.Seen, (a, b) => a * b);
    }

    /// <summary>
    /// The values on a larger canvas, with straight ramps across the margin from each border to the opposite one.
    /// </summary>
    public static Plane Bridged(Plane values, Box frame, int width, int height) =>
        Bridge(Plane.Unset(width, height).Paste(values, frame.X, frame.Y), frame);

    /// <summary>Draws those ramps on a canvas that holds the frame.</summary>
    public static Plane Bridge(Plane canvas, Box frame)
    {
        Work.Rows(Math.Max(1, canvas.Width - frame.Width), frame.Height, (canvas, frame), static (job, y) =>
        {
            (Box frame, int gap) = (job.frame, job.canvas.Width - job.frame.Width);
            Span<float> row = job.canvas.Row(frame.Y + y);
            float from = row[frame.Right - 1],
                step = (row[frame.X] - from) / (gap + 1);
            for (int i = 0, x = frame.Right; i < gap; i++, x++)
            {
                row[x < row.Length ? x : x - row.Length] = from + (step * (i + 1));
            }
        });
        Work.Rows(canvas.Width, canvas.Height - frame.Height, (canvas, frame), static (job, i) =>
        {
            (Plane canvas, Box frame) = job;
            Span<Lanes> from = canvas.Vectors(frame.Bottom - 1),
                to = canvas.Vectors(frame.Y),
                row = canvas.Vectors((frame.Bottom + i) % canvas.Height);
            var share = Of((i + 1f) / (canvas.Height - frame.Height + 1));
            for (int x = 0; x < row.Length; x++)
            {
                row[x] = MulAdd(to[x] - from[x], share, from[x]);
            }
        });
        return canvas;
    }
}
