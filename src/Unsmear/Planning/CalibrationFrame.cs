using Unsmear.Estimation;
using Unsmear.Estimation.Spectra;
using Unsmear.Fidelity;
using Unsmear.Imaging;
using Unsmear.Preparation;
using Unsmear.Solvers;

namespace Unsmear.Planning;

/// <summary>
/// A frame that is analysed in full on behalf of the next few. Those that are like it, and hold no impulse and no lamp,
/// go straight through the linear filter with its noise and light.
/// </summary>
internal sealed class CalibrationFrame
{
    // A smaller frame shows too little to speak for others, and a larger one is solved in tiles.
    private const long LeastArea = 200_000,
        MostArea = 10_000_000;

    // How far a frame's noise, and its noise over its contrast, may differ. The prior's weight is then within a
    // factor of two.
    private const double NoiseRatio = 1.3,
        WeightRatio = 1.4;

    private const int LeastSide = 128,
        Strips = 8,
        StripRows = 4,
        BandRows = 32;

    private readonly Lazy<Findings?> findings;

    /// <param name="read">Gives the frame.</param>
    /// <param name="options">What was stated.</param>
    /// <param name="settled">Gives its blur, if a sequence has settled that.</param>
    public CalibrationFrame(Func<Picture> read, RestoreOptions options, Func<BlurEstimate?> settled) =>
        findings = new(() =>
        {
            using Recycling scope = Recycling.Open();
            try
            {
                return read() is var frame && Fits(frame) ? Analyse(frame, options, settled()) : null;
            }
            catch (UnsmearException)
            {
                // The frame reports this itself, when its turn comes.
                return null;
            }
        });

    /// <summary>Whether the options speak of one camera, and ask for no more than the linear filter.</summary>
    public static bool Suits(RestoreOptions options) =>
        options is { IsOneFilter: true, StatesLayout: false }
        && (options.Sequence || options.StatedBlur is LineBlur { ChangesNothing: false, Mixed: null });

    /// <summary>The frame, restored; null if it must be analysed for itself.</summary>
    public Restoration? Restore(Picture frame, Request request)
    {
        if (
            !Fits(frame)
            || findings.Value is not { } known
            || (frame.Bounds, frame.Channels) != (known.Bounds, known.Like.Colours.Length)
        )
        {
            return null;
        }

        using Recycling scope = Recycling.Open();
        Interleaved? packed = request is { OverwritesInput: true, RoundsResult: true } ? frame.Packed : null;
        if (
            (packed is null && known.Like.White != 1)
            || !Look.Of(frame).IsLike(known.Look)
            || BlurOf(frame, request, known) is not { Blur: LineBlur { ChangesNothing: false } line } found
            || !IsPlain(frame, line, known)
        )
        {
            return null;
        }

        var estimate = new Estimate(line, Math.Round(found.Confidence, 3), Math.Round(known.Statistics.Noise, 5))
        {
            Gamma = known.Statistics.LinearLight ? Gamma.Srgb : Gamma.None,
        };
        Statistics asked = known.Statistics.Asked(request.Options.Strength, request.Options.Prior);
        if (packed is null)
        {
            MaskedImage image = known.Like.With(frame.Colours, null);
            Plane[] scene = LinearSolver.Final(request.OverwritesInput ? image.Expendable() : image, line, asked);
            frame = new Picture(Array.ConvertAll(scene, scope.Keep));
        }
        else
        {
            LinearFilter filter = LinearSolver.SharedFilter(line, frame.Bounds, asked);
            new FrameSamples(
                packed.Format,
                known.Like.White == 1 ? null : known.Like.White * packed.Format.FullScale
            ).Filter(packed.Bytes, packed.Bytes, filter, filter.RoomFor(frame.Channels, []), asked.LinearLight);
        }

        return new Restoration(frame, estimate) { Warnings = estimate.Warnings };
    }

    private static bool Fits(Picture frame) =>
        frame
            is {
                Channels: 1 or 3,
                Width: >= LeastSide,
                Height: >= LeastSide,
                Bounds.Area: >= LeastArea and <= MostArea
            };

    private static Findings? Analyse(Picture frame, RestoreOptions options, BlurEstimate? settled)
    {
        if (options.Sequence && settled is null)
        {
            return null;
        }

        var found = Analysis.Of(
            frame.WithPlanes(),
            options,
            settled is null ? null : settled with { UncheckedIn = null },
            CancellationToken.None
        );
        MaskedImage image = found.Input;
        return found is { Exposure.IsPlain: true, Input.Seen: null, Mixing: null, Blur: LineBlur line }
            ? new Findings(
                frame.Bounds,
                image.With(Array.ConvertAll(image.Colours, colour => colour.Crop(0, 0, 1, 1).Lasting()), null),
                Math.Max(image.Noise, 2 * image.Rounding),
                found.Statistics,
                Look.Of(frame),
                TexturedBoxes.Find(image.Colours[frame.Channels / 2], SequenceSearch.CheckedSideFor(line.Smear), 1)[0]
            )
            : null;
    }

    // A standing smear is checked where the calibration frame had the most detail, or else anywhere in those rows.
    private static BlurEstimate? BlurOf(Picture frame, Request request, Findings known) =>
        request.Settled switch
        {
            null => request.Options.StatedBlur is { } stated ? new BlurEstimate(stated, 1, []) : null,
            { UncheckedIn: null } settled => settled,
            var standing => SequenceSearch.Confirmed(known.Part(frame, known.Textured), standing)
                ?? SequenceSearch.Checked(
                    known.Part(frame, known.Textured with { X = 0, Width = frame.Width }),
                    Placement.Same,
                    standing,
                    request.Options
                ),
        };

    // Most rows' extremes show that they can hold nothing to be masked. The others are looked at closely.
    private static bool IsPlain(Picture frame, LineBlur line, Findings known)
    {
        RowExtremes[] rows = RowExtremes.Of(frame);
        float white = known.Like.White;
        return Array.TrueForAll(rows, row => row.Least >= 0 && row.Greatest <= white * 1.0001f)
            && Work.Select((frame.Height + BandRows - 1) / BandRows, IsBandPlain).All(isPlain => isPlain);

        bool IsBandPlain(int band)
        {
            Box box = new Box(0, band * BandRows, frame.Width, BandRows).Grown(0, 2).Within(frame.Bounds);
            RowExtremes[] own = Array.ConvertAll(rows[box.Y..box.Bottom], row => row.Over(white));
            bool mayHaveImpulses = own.Any(row => Impulses.MayLieIn(row, known.Noise)),
                mayHaveLamps = own.Any(LampLayer.MayLieIn);
            if (!mayHaveImpulses && !mayHaveLamps)
            {
                return true;
            }

            using Recycling scope = Recycling.Open();
            MaskedImage part = known.Part(frame, box).Measured(own);
            return (!mayHaveImpulses || part.Colours.All(colour => Impulses.Remove(colour, known.Noise, own) == colour))
                && (!mayHaveLamps || LampLayer.Find(part, line.Smear, known.Statistics.LinearLight) is null);
        }
    }

    // The rough noise and contrast of a few rows.
    private sealed record Look(double Noise, double Contrast)
    {
        public static Look Of(Picture frame)
        {
            using Recycling scope = Recycling.Open();
            Plane[] strips =
            [
                .. from i in Enumerable.Range(0, Strips)
                let top = ((2 * i) + 1) * (frame.Height - StripRows) / (2 * Strips)
                select frame.Crop(new Box(0, top, frame.Width, StripRows)).Planes[frame.Channels / 2],
            ];
            return new Look(strips.Average(Grain.Noise) + 1e-9, strips.Average(strip => strip.Deviation()) + 1e-9);
        }

        public bool IsLike(Look other) =>
            Math.Abs(Math.Log(Noise / other.Noise)) < Math.Log(NoiseRatio)
            && Math.Abs(Math.Log(Noise / other.Noise * other.Contrast / Contrast)) < Math.Log(WeightRatio);
    }

    // Like is one pixel of the frame, which carries its white and its rounding. Noise is the one that impulses stand
    // out from.
    private sealed record Findings(
        Box Bounds,
        MaskedImage Like,
        float Noise,
        Statistics Statistics,
        Look Look,
        Box Textured
    )
    {
        public MaskedImage Part(Picture frame, Box box) =>
            Like.With(
                Array.ConvertAll(frame.Crop(box).Planes, plane =>
                    Like.White == 1 ? plane : plane.Set(plane, v => v / Like.White)
                ),
                null
            );
    }
}
