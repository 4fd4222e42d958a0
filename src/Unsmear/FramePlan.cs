using System.Runtime.InteropServices;
using Unsmear.Estimation;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Planning;
using Unsmear.Preparation;

namespace Unsmear;

/// <summary>
/// Restores frame after frame of one format into the caller's memory. With <see cref="Quality.Fast"/> and a straight
/// smear that is known, it allocates only for the first frame and for a new smear. It takes one frame at a time, so
/// each thread that has frames of its own should have a plan of its own.
/// </summary>
public sealed class FramePlan
{
    // An encoder's smear is rounded to these steps of a pixel and a degree, so that its filters are used again.
    private const int LengthSteps = 10,
        SlantedLengthSteps = 4,
        AngleSteps = 10;

    // A sequence's smear is measured again after this many frames.
    private const int CheckedEvery = 8;

    private readonly RestoreOptions options;
    private readonly FrameSamples samples;
    private readonly PlannedPicture picture;
    private readonly Cores cores;
    private readonly TimeSpan? budget;
    private readonly Blur? stated;
    private readonly bool mayBeLinear;
    private readonly Lock gate = new();
    private readonly Estimate still = new(Blur.None, 1, 0);
    private LinearRoute? linear;
    private BlurEstimate? standing;
    private int uncheckedFrames;

    /// <summary>Checks the format and the options. Memory is taken with the first frame.</summary>
    /// <param name="format">How the frames lie in memory.</param>
    /// <param name="options">What is known of the blur, and how to restore; null to find everything.</param>
    /// <param name="line">What is known of the sensor, and the limits on threads and time; null for none.</param>
    /// <exception cref="UnsmearException">No frame can lie like this, or the options do not fit.</exception>
    public FramePlan(FrameFormat format, RestoreOptions? options = null, PlanOptions? line = null)
    {
        ArgumentNullException.ThrowIfNull(format);
        (Format, line, options) = (format, line ?? new PlanOptions(), options ?? new RestoreOptions());
        format.Check();
        double white = line.WhiteLevel ?? format.FullScale,
            rounding = format.Samples == SampleKind.FloatingPoint ? 1e-5 : 1 / (white * Math.Sqrt(12));
        this.options = options with
        {
            Mosaic = format.Layout == PixelLayout.Bayer ? Mosaic.Bayer : options.Mosaic,
            Noise = line.Noise is { } noise ? Math.Clamp(noise / white, Math.Min(rounding, 1), 1) : null,
        };
        this.options.Check();
        options.Blur?.CheckFits(new Box(0, 0, format.Width, format.Height));
        if (options.Edges == Edges.Diffused)
        {
            throw new UnsmearException("A plan's result has the frame's size, so it takes no `Edges.Diffused`.");
        }

        if (format.Samples != SampleKind.FloatingPoint && white > format.FullScale)
        {
            throw new UnsmearException($"`WhiteLevel` is over {format.FullScale}, the most that a sample holds.");
        }

        samples = new FrameSamples(format, line.WhiteLevel);
        (picture, cores, budget) = (
            new(format, samples),
            line.Threads is { } most ? new(most) : Cores.All,
            line.Budget
        );
        (stated, mayBeLinear) = (
            options.StatedBlur,
            options.IsOneFilter && (!options.StatesLayout || format.Layout == PixelLayout.Bayer)
        );
    }

    /// <summary>How the frames lie in memory.</summary>
    public FrameFormat Format { get; }

    /// <summary>Whether <see cref="PlanOptions.Budget"/> ended the work on the latest frame.</summary>
    public bool RanOutOfTime { get; private set; }

    /// <summary>Restores a frame with the plan's blur, or finds its blur if the plan has none.</summary>
    /// <typeparam name="T">The format's kind of sample, or <see cref="byte"/> for any kind.</typeparam>
    /// <param name="frame">The frame.</param>
    /// <param name="target">Room for the result, which may be the frame itself.</param>
    /// <returns>What was removed.</returns>
    /// <exception cref="UnsmearException">
    /// A span does not fit the format, or the options do not fit the frame.
    /// </exception>
    public Estimate Restore<T>(ReadOnlySpan<T> frame, Span<T> target)
        where T : unmanaged => Restore(frame, target, stated);

    /// <summary>Restores a frame with a blur of its own, such as one of <see cref="Estimate.Guesses"/>.</summary>
    /// <param name="frame">The frame.</param>
    /// <param name="target">Room for the result, which may be the frame itself.</param>
    /// <param name="blur">The blur; null for the plan's.</param>
    /// <inheritdoc cref="Restore{T}(ReadOnlySpan{T}, Span{T})"/>
    public Estimate Restore<T>(ReadOnlySpan<T> frame, Span<T> target, Blur? blur)
        where T : unmanaged => Restore(frame, target, blur ?? stated, null);

    /// <summary>
    /// Restores a frame with the smear that an encoder reports. That is rounded to a tenth of a pixel, or a quarter off
    /// the axes, and to a tenth of a degree.
    /// </summary>
    /// <param name="frame">The frame.</param>
    /// <param name="target">Room for the result, which may be the frame itself.</param>
    /// <param name="length">The distance moved, in pixels.</param>
    /// <param name="angle">Degrees anticlockwise.</param>
    /// <inheritdoc cref="Restore{T}(ReadOnlySpan{T}, Span{T})"/>
    public Estimate Restore<T>(ReadOnlySpan<T> frame, Span<T> target, double length, double angle)
        where T : unmanaged
    {
        (length, angle) = Rounded(Limits.CheckedSize(length, "length"), Limits.CheckedAngle(angle));
        return mayBeLinear
            ? Restore(frame, target, null, (length, angle))
            : Restore(frame, target, new LineBlur(length, angle));
    }

    /// <summary>
    /// Restores a frame with the likeliest blur and then with each runner-up, until the caller accepts what is in the
    /// target. A sure blur has no runners-up.
    /// </summary>
    /// <param name="frame">The frame.</param>
    /// <param name="target">Room for the result, which may be the frame itself.</param>
    /// <param name="accept">Asked after each try, for example whether a decoder reads the target.</param>
    /// <returns>What was accepted; null if nothing was, and the target then holds the first try.</returns>
    /// <inheritdoc cref="Restore{T}(ReadOnlySpan{T}, Span{T})"/>
    public Estimate? RestoreUntil<T>(ReadOnlySpan<T> frame, Span<T> target, Func<Estimate, bool> accept)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(accept);
        frame = frame.Overlaps(target) ? frame.ToArray() : frame;
        Estimate first = Restore(frame, target);
        T[] kept = first.Guesses.Count > 0 ? target.ToArray() : [];
        if (accept(first))
        {
            return first;
        }

        foreach (Blur guess in first.Guesses)
        {
            if (Restore(frame, target, guess) is var tried && accept(tried))
            {
                return tried;
            }
        }

        kept.CopyTo(target);
        return null;
    }

    private static (double Length, double Angle) Rounded(double length, double angle)
    {
        angle = Math.Round(angle * AngleSteps) / AngleSteps % 180;
        int steps = angle % 90 == 0 ? LengthSteps : SlantedLengthSteps;
        return (Math.Round(length * steps) / steps, angle);
    }

    // An encoder's smear comes as numbers, since a blur would have to be allocated.
    private Estimate Restore<T>(ReadOnlySpan<T> frame, Span<T> target, Blur? blur, (double Length, double Angle)? smear)
        where T : unmanaged
    {
        ReadOnlySpan<byte> from = BytesOf(frame, nameof(frame));
        Span<byte> to = MemoryMarshal.AsBytes(target)[..BytesOf<T>(target, nameof(target)).Length];
        using Lock.Scope alone = gate.EnterScope();
        using Work.Limit limit = Work.Within(cores);
        smear ??= blur is LineBlur { Defocus: 0, Mixed: null } line && mayBeLinear ? (line.Length, line.Angle) : null;
        return smear is var (length, angle) ? ByLine(from, to, length, angle, 1)
            : blur is null && options.Sequence ? InSequence(from, to)
            : Fully(from, to, blur, null);
    }

    private ReadOnlySpan<byte> BytesOf<T>(ReadOnlySpan<T> span, string name)
        where T : unmanaged
    {
        Type own = Format.Samples == SampleKind.Bits16 ? typeof(ushort) : typeof(float);
        if (typeof(T) != typeof(byte) && (Format.Samples == SampleKind.Bits8 || typeof(T) != own))
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The {name} holds {typeof(T).Name}, but the plan's samples are {Format.Samples}."
            );
        }

        ReadOnlySpan<byte> bytes = MemoryMarshal.AsBytes(span);
        return bytes.Length >= Format.Bytes
            ? bytes[..(int)Format.Bytes]
            : throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The {name} has {bytes.Length} bytes, but the plan's frames have {Format.Bytes}."
            );
    }

    private Estimate ByLine(ReadOnlySpan<byte> frame, Span<byte> target, double length, double angle, double confidence)
    {
        RanOutOfTime = false;
        if (length == 0)
        {
            samples.Copy(frame, target);
            return still;
        }

        linear ??= new LinearRoute(Format, samples, StatisticsOf(frame, new LineBlur(length, angle)));
        return linear.Restore(frame, target, length, angle, confidence)
            ?? Fully(frame, target, new LineBlur(length, angle), null) with
            {
                Confidence = confidence,
            };
    }

    // The first frame may show an empty belt, whose lack of detail must not soften all the others.
    private Statistics StatisticsOf(ReadOnlySpan<byte> frame, LineBlur line)
    {
        using Recycling scope = Recycling.Open();
        Statistics statistics = options.Noise is { } noise
            ? new(
                noise,
                noise,
                Statistics.UsualDetail,
                options.Gamma == Gamma.Srgb || (options.Gamma == Gamma.Auto && Format.Channels > 1)
            )
            : Analysis.Of(picture.Load(frame), options.Told(line), null, CancellationToken.None).Statistics;
        return (statistics with { Detail = Math.Max(statistics.Detail, Statistics.UsualDetail / 2) }).Asked(
            options.Strength,
            options.Prior
        );
    }

    private Estimate InSequence(ReadOnlySpan<byte> frame, Span<byte> target)
    {
        if (standing is not null && ++uncheckedFrames == CheckedEvery)
        {
            using Recycling scope = Recycling.Open();
            uncheckedFrames = 0;
            standing = SequenceSearch.Checked(MaskedImage.Of(picture.Load(frame)), Placement.Same, standing, options)
                is { } now
                ? standing with
                {
                    Blur = now.Blur,
                }
                : null;
        }

        if (standing is not { Blur: LineBlur line })
        {
            Estimate found = Fully(frame, target, null, null);
            (standing, uncheckedFrames) = (SequenceSearch.StandingAfter(null, found), 0);
            return found;
        }

        return mayBeLinear
            ? ByLine(frame, target, line.Length, line.Angle, standing.Confidence)
            : Fully(frame, target, null, standing with { UncheckedIn = null });
    }

    private Estimate Fully(ReadOnlySpan<byte> frame, Span<byte> target, Blur? blur, BlurEstimate? settled)
    {
        using Recycling scope = Recycling.Open();
        var request = new Request(blur is null || ReferenceEquals(blur, stated) ? options : options.Told(blur))
        {
            Settled = settled,
        };
        Picture input = picture.Load(frame);
        (Restoration? result, RanOutOfTime) = budget is { } time
            ? Budgeted.Run(input, request, time)
            : (Restorer.Run(input, request, null, CancellationToken.None), false);
        if (result is null || (result.Estimate.ChangesNothing && options.Background is null))
        {
            samples.Copy(frame, target);
        }
        else
        {
            picture.Store(input, result.Picture, frame, target);
        }

        return result?.Estimate ?? new Estimate(Blur.None, 0, 0);
    }
}
