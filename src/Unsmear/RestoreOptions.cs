namespace Unsmear;

/// <summary>How much time to spend on a restoration.</summary>
public enum Quality
{
    /// <summary>Sharp edges without ringing: the default.</summary>
    Balanced,

    /// <summary>One linear filter with the borders solved for, for streams of frames.</summary>
    Fast,

    /// <summary>A patch prior on top of <see cref="Balanced"/>, which keeps more texture.</summary>
    Best,
}

/// <summary>What a restoration believes of a sharp scene.</summary>
public enum Prior
{
    /// <summary>What <see cref="Classic"/> does, and then what a small network has learned of photographs.</summary>
    Learned,

    /// <summary>That edges are few and patches repeat. No trained model touches the pixels.</summary>
    Classic,
}

/// <summary>What a picture or a box shows, which decides the learned prior.</summary>
public enum Subject
{
    /// <summary>Decide from the picture, or from each box.</summary>
    Auto,

    /// <summary>A plate, a label, a page or a code.</summary>
    Text,

    /// <summary>Anything else.</summary>
    Scene,
}

/// <summary>The light in which the blur happened.</summary>
public enum Gamma
{
    /// <summary>Decide from the picture.</summary>
    Auto,

    /// <summary>In linear light, before the sRGB curve, as in a camera.</summary>
    Srgb,

    /// <summary>In the stored values.</summary>
    None,
}

/// <summary>Ways to find the blur.</summary>
public enum Estimator
{
    /// <summary>The product's own, which knows every kind of blur.</summary>
    Auto,

    /// <summary>Sizikov's: a smear or a defocus, from the spectrum's zeros.</summary>
    Spectral,

    /// <summary>Huang's: a smear, from the Radon transform of the spectrum and a second Fourier transform.</summary>
    Radon,

    /// <summary>Cai's: a smear, from Hough lines and the match of the slope with its shifted negative.</summary>
    TravellingWave,
}

/// <summary>
/// What is known of the blur, and how to restore. With nothing set, everything is found from the picture.
/// </summary>
public sealed record RestoreOptions
{
    /// <summary>The blur, if it is known. It is obeyed as given.</summary>
    public Blur? Blur { get; init; }

    /// <summary>The length of a straight smear, in pixels. Without <see cref="Angle"/>, that is found.</summary>
    public double? Length
    {
        get;
        init => field = value is { } length ? Limits.CheckedSize(length, "length") : null;
    }

    /// <summary>
    /// The angle of a straight smear, in degrees anticlockwise. Without <see cref="Length"/>, that is found.
    /// </summary>
    public double? Angle
    {
        get;
        init => field = value is { } angle && !double.IsFinite(angle) ? Limits.CheckedAngle(angle) : value;
    }

    /// <summary>Look only for this kind of blur, and use the best fit even when it is doubtful.</summary>
    public BlurKind? Model { get; init; }

    /// <summary>Find the blur in this box, and remove it from the whole picture.</summary>
    public Box? Measure { get; init; }

    /// <summary>This box holds the trail of a point of light, from which the kernel is started.</summary>
    public Box? Trail { get; init; }

    /// <summary>
    /// A picture of the same size, in which white marks the moving things, or whatever else is to be restored. Black
    /// stays as it is.
    /// </summary>
    public Picture? Mask { get; init; }

    /// <summary>
    /// The same view without the moving things. Its light may differ, and it may be shifted by up to 12 pixels.
    /// </summary>
    public Picture? EmptyScene { get; init; }

    /// <summary>
    /// Whether the picture is interlaced. If it is, the result is one progressive picture of the first field's moment.
    /// </summary>
    public Fields Fields { get; init; }

    /// <summary>Whether a grey picture is a colour sensor's raw pattern. If it is, so is the result.</summary>
    public Mosaic Mosaic { get; init; }

    /// <summary>How much time to spend.</summary>
    public Quality Quality { get; init; }

    /// <summary>The prior of <see cref="Quality.Balanced"/> and <see cref="Quality.Best"/>.</summary>
    public Prior Prior { get; init; }

    /// <summary>What the picture or its boxes show. Text gets a prior of its own.</summary>
    public Subject Subject { get; init; }

    /// <summary>1 is the automatic choice; more is sharper and noisier. From 0.001 to 1000.</summary>
    public double Strength
    {
        get;
        init =>
            field = value is >= 0.001 and <= 1000
                ? value
                : throw new UnsmearException("The strength must be from 0.001 to 1000.");
    } = 1;

    /// <summary>The light in which the blur happened.</summary>
    public Gamma Gamma { get; init; }

    /// <summary>How to find the blur.</summary>
    public Estimator Estimator { get; init; }

    /// <summary>
    /// A published method to run in place of the product's own, which then has no quality, strength or gamma.
    /// </summary>
    public NamedMethod? Method { get; init; }

    /// <summary>What lies beyond the frame.</summary>
    public Edges Edges { get; init; }

    /// <summary>Flattens a plain background after restoring; null to leave it.</summary>
    public BackgroundAlignment? Background { get; init; }

    /// <summary>
    /// Whether the frames of a <see cref="FrameRestorer"/> come from one camera in order. A straight smear is then
    /// found from many frames together and followed as it drifts, so that a featureless frame borrows from its
    /// neighbours.
    /// </summary>
    public bool Sequence { get; init; }

    /// <summary>What the mask and the empty view say of the picture in hand.</summary>
    internal Preparation.Guidance? Guidance { get; init; }

    /// <summary>How many frames of a video to work on at once; null for about one for each core.</summary>
    internal int? FramesAtOnce { get; init; }

    /// <summary>Where the number of frames at once is stated, each has one thread.</summary>
    internal Cores CoresOfAFrame => FramesAtOnce is null ? Cores.All : Cores.One;

    /// <summary>The deviation of the noise, with white as 1, if a sensor's is known.</summary>
    internal double? Noise { get; init; }

    /// <summary>Whether an interlaced picture is a video's frame, whose fields are both given back.</summary>
    internal bool StaysInterlaced { get; init; }

    /// <summary>Whether a published method is to be tuned, though none is named yet.</summary>
    internal bool TakesAsItIs { get; init; }

    /// <summary>Whether the picture is taken as it is, as the published methods and their edge conditions do.</summary>
    internal bool IsPublished =>
        TakesAsItIs || Method is not null || Estimator != Estimator.Auto || Edges != Edges.Truncated;

    /// <summary>Whether a straight smear would get the linear filter and nothing else.</summary>
    internal bool IsOneFilter => Quality == Quality.Fast && OnlySolves;

    /// <summary>Whether the result is the product's own solver's, with no mask or background laid over it.</summary>
    internal bool OnlySolves => this is { IsPublished: false, Mask: null, EmptyScene: null, Background: null };

    /// <summary>Whether to look for what was done to the picture after the smear.</summary>
    internal bool Notices => !IsPublished && (StatedBlur is not { ChangesNothing: true } || StatesLayout);

    /// <summary>
    /// Whether the text prior may be used. In a clip it would come and go, so there it must be asked for.
    /// </summary>
    internal bool MayBeText =>
        this is { IsPublished: false, Prior: Prior.Learned, Quality: not Quality.Fast, Subject: not Subject.Scene }
        && (Subject == Subject.Text || !StaysInterlaced);

    /// <summary>Whether the options say that the picture is interlaced or a mosaic.</summary>
    internal bool StatesLayout => Fields is Fields.Top or Fields.Bottom || Mosaic == Mosaic.Bayer;

    /// <summary>The blur, if the options leave nothing of it to find.</summary>
    internal Blur? StatedBlur =>
        Blur
        ?? (
            Length == 0 || Model == BlurKind.None ? Blur.None
            : Length is { } length && Angle is { } angle ? new LineBlur(length, angle)
            : null
        );

    /// <summary>Whether the user wants a blur even if it is doubtful.</summary>
    internal bool Insists => Model is not null || Length is not null || Angle is not null || Trail is not null;

    /// <summary>Whether the blur that is found may differ across the picture.</summary>
    internal bool MayVary => Edges == Edges.Truncated && Measure is null;

    /// <summary>
    /// The options for a video's frames. Video often says that it is progressive when it is not, so only its word for
    /// fields is taken.
    /// </summary>
    internal RestoreOptions ForVideo(Fields declared) =>
        this with
        {
            Fields = this is { Fields: Fields.Auto, IsPublished: false, StatesLayout: false } ? declared : Fields,
            StaysInterlaced = true,
        };

    /// <summary>The options with this blur in place of every other word on it.</summary>
    internal RestoreOptions Told(Blur blur) =>
        this with
        {
            Blur = blur,
            Length = null,
            Angle = null,
            Model = null,
            Measure = null,
            Trail = null,
            Estimator = Estimator.Auto,
            Sequence = false,
        };

    /// <summary>Throws if the options contradict one another.</summary>
    internal void Check()
    {
        bool findsAlone = StatedBlur is null && Estimator == Estimator.Auto && !Sequence;
        if (
            Trail is not null
            && (
                !findsAlone
                || Measure is not null
                || Length is not null
                || Angle is not null
                || Model is not (null or BlurKind.Path)
            )
        )
        {
            throw new UnsmearException("A trail gives the whole kernel, so `Trail` takes no other word on the blur.");
        }

        if (Measure is not null && (!findsAlone || Model is BlurKind.Varying or BlurKind.Objects))
        {
            throw new UnsmearException(
                "`Measure` finds one blur for the whole picture; it takes `Length`, `Angle` or `Model`, "
                    + "but no other word on the blur."
            );
        }

        bool findsThings =
            Blur is null or ObjectsBlur or { Kind: BlurKind.None }
            && Model is null or BlurKind.Objects
            && Measure is null
            && Trail is null;
        if (EmptyScene is not null && (!findsThings || IsPublished || Sequence))
        {
            throw new UnsmearException(
                "`EmptyScene` is for finding moving things; it takes `ObjectsBlur`, `Mask`, `Length` or `Angle`, "
                    + "but no other word on the blur or the method."
            );
        }

        if (Mask is not null && Edges == Edges.Diffused)
        {
            throw new UnsmearException(
                "With diffused edges the result is smaller than the picture, so a mask cannot fit both."
            );
        }

        if (Fields is Fields.Top or Fields.Bottom && Mosaic == Mosaic.Bayer)
        {
            throw new UnsmearException(
                "A picture cannot be both interlaced and a mosaic; leave out `Fields` or `Mosaic`."
            );
        }

        if (StatesLayout && IsPublished)
        {
            throw new UnsmearException(
                "`Method`, `Estimator` and `Edges` take the picture as it is, with no `Fields` or `Mosaic`."
            );
        }

        if (Estimator != Estimator.Auto && (Blur is not null || Length is not null || Model is not null))
        {
            throw new UnsmearException(
                $"The {Names.Of(Estimator)} estimator takes `Angle` but no other word on the blur; "
                    + "leave out one or the other."
            );
        }

        if (
            Sequence
            && (
                Blur is not null
                || Length is not null
                || Model is not (null or BlurKind.Line)
                || Estimator != Estimator.Auto
            )
        )
        {
            throw new UnsmearException(
                "A sequence finds a straight smear itself; it takes `Angle` but no other word on the blur."
            );
        }

        if (
            Subject == Subject.Text
            && (IsPublished || Quality == Quality.Fast || Model == BlurKind.Varying || Blur is VaryingBlur)
        )
        {
            throw new UnsmearException(
                "`Subject.Text` needs a blur that is the same all over the picture or each box, "
                    + "and takes no `Method`, `Estimator`, `Edges` or `Quality.Fast`."
            );
        }

        if (Method is not null)
        {
            Classic.ClassicMethod.CheckParameters(Method);
            if (Quality != Quality.Balanced || Strength != 1 || Gamma == Gamma.Srgb)
            {
                throw new UnsmearException(
                    "A named method runs as published, on the stored values, with no `Quality`, "
                        + "`Strength` or `Gamma`; set its `Alpha` or `Iterations`."
                );
            }
        }
    }
}
