using Unsmear.Imaging;
using Unsmear.Preparation.Patterns;

namespace Unsmear.Preparation;

/// <summary>
/// What the sensor gathered, at its own scale, with whatever was done to it afterwards taken off; and the way back.
/// </summary>
internal sealed class Exposure
{
    private readonly List<IWrapping> wrappings = [];
    private readonly MaskedImage input;
    private readonly float? clipping;
    private Sheet sheet;

    /// <summary>Takes things off in the reverse of the order in which recorders and players do them.</summary>
    /// <param name="input">The picture as it came.</param>
    /// <param name="options">What was stated of it.</param>
    /// <param name="isTextCrop">
    /// Whether it is a cut-out sign, whose border would pass for bars, and whose prior chooses its own scale.
    /// </param>
    /// <exception cref="UnsmearException">The stated fields or mosaic do not fit the picture.</exception>
    public Exposure(MaskedImage input, RestoreOptions options, bool isTextCrop = false)
    {
        bool isHasty = options is { Quality: Quality.Fast } && (options.StatedBlur is not null || options.Sequence);
        (this.input, sheet) = (input, new Sheet(input.Unmended, input.Present, isHasty) { Noise = input.Noise });
        if (options.Notices && !isTextCrop)
        {
            TakeOff(Bars.Find(sheet));
            if (TakeOff(Enlargement.Find(sheet)))
            {
                TakeOff(Bars.Find(sheet));
            }

            TakeOff(FieldOfView.Find(sheet));
            TakeOff(Overlay.Find(sheet));
            TakeOff(Palette.Find(sheet));

            // A sensor may have stripes both ways.
            _ = TakeOff(Pattern.Find(sheet)) && sheet.Known is null && TakeOff(Pattern.Find(sheet));
        }

        if (options.Notices)
        {
            clipping = Levels.Find(sheet);
            _ =
                (options.Fields is Fields.Auto or Fields.None && TakeOff(BayerPattern.Find(sheet, options.Mosaic)))
                || TakeOff(
                    Interlacing.Find(
                        sheet,
                        options.Fields,
                        (int)Math.Round(-Placement.Inverse.Down.Start),
                        options.StaysInterlaced
                    )
                );
        }

        Image = IsPlain ? input : ImageOf(sheet);
        Noticed =
        [
            .. wrappings
                .Select(wrapping => wrapping.Name)
                .Concat(clipping is null ? [] : [Unsmear.Noticed.Levels])
                .Distinct(),
        ];
    }

    /// <summary>The exposure, for the solver.</summary>
    public MaskedImage Image { get; }

    public IReadOnlyList<Noticed> Noticed { get; }

    /// <summary>Where the exposure lies in the input.</summary>
    public Placement Placement { get; private set; } = Placement.Same;

    /// <summary>Whether the picture is the exposure itself.</summary>
    public bool IsPlain => wrappings.Count == 0 && clipping is null;

    /// <summary>
    /// The exposure for the search, faded into its holes so that their rims do not pass for sharp edges.
    /// </summary>
    public MaskedImage Measurable() =>
        Image.With(
            IsPlain || sheet.Seen is not { } seen
                ? Image.Colours
                : Array.ConvertAll(Image.Colours, colour => Holes.FillSoftly(colour, seen)),
            Image.Seen
        );

    /// <summary>A blur of the exposure in the input's pixels.</summary>
    public Blur Outward(Blur blur) => IsInPlace ? blur : PlacedBlur.Of(blur, Placement, input.Bounds);

    /// <summary>A blur of the input in the exposure's pixels.</summary>
    public Blur Inward(Blur blur) => IsInPlace ? blur : PlacedBlur.Of(blur, Placement.Inverse, sheet.Bounds);

    /// <summary>A plane of the input's size in the exposure's pixels.</summary>
    public Plane Inward(Plane plane)
    {
        (Stretch across, Stretch down) = (Placement.Across, Placement.Down);
        var transform = new System.Numerics.Matrix3x2(
            (float)across.Factor,
            0,
            0,
            (float)down.Factor,
            (float)across.Of(0.5) - 0.5f,
            (float)down.Of(0.5) - 0.5f
        );
        return IsInPlace ? plane : plane.Warped(transform, sheet.Bounds.Width, sheet.Bounds.Height);
    }

    /// <summary>The options with their lengths and places in the exposure's pixels.</summary>
    /// <exception cref="UnsmearException">They do not fit the input.</exception>
    public RestoreOptions Inward(RestoreOptions options)
    {
        if (IsInPlace)
        {
            return options;
        }

        options.Blur?.CheckFits(input.Bounds);
        Blurs.Smear? unit =
            options.Angle is { } angle && !Placement.KeepsSize ? Placement.Inverse.Of(Blurs.Smear.Of(1, angle)) : null;
        return options with
        {
            Blur = options.Blur is null ? null : Inward(options.Blur),
            Length = options.Length * (unit?.Length ?? Placement.Inverse.Factor),
            Angle = unit?.Angle ?? options.Angle,
            Measure = Inward(options.Measure),
            Trail = Inward(options.Trail),
        };
    }

    /// <summary>The input's colours, with the exposure replaced by what <paramref name="solve"/> makes of it.</summary>
    public Plane[] PutBack(Func<MaskedImage, Plane[]> solve)
    {
        Plane[] colours = IsPlain ? solve(input) : Restored(0, sheet);
        return IsPlain || input.White == 1
            ? colours
            : Array.ConvertAll(colours, colour => colour.Map(v => v * input.White));

        Plane[] Restored(int depth, Sheet part)
        {
            if (depth < wrappings.Count)
            {
                return wrappings[depth].PutBack(inner => Restored(depth + 1, inner));
            }

            Plane[] solved = solve(ReferenceEquals(part, sheet) ? Image : ImageOf(part));
            return clipping is { } level
                ? Array.ConvertAll(solved, colour => colour.Map(v => Lane.Min(v, level)))
                : solved;
        }
    }

    private bool IsInPlace => Placement == Placement.Same && sheet.Bounds == input.Bounds;

    private Box? Inward(Box? box) =>
        box is not { } given ? null
        : !input.Bounds.Contains(given)
            ? throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The box {given} is not inside the picture, which is {input.Bounds.Width}x{input.Bounds.Height}."
            )
        : Placement.Inverse.Of(given).Within(sheet.Bounds) is { Area: > 0 } inside ? inside
        : throw new UnsmearException(
            ErrorCode.Mismatch,
            $"The box {given} holds nothing of the photo, which lies in "
                + $"{Placement.Of(sheet.Bounds).Within(input.Bounds)}."
        );

    private MaskedImage ImageOf(Sheet part) => input.Reworked(part.Colours, part.Seen, clipping ?? 1, part.Known);

    private bool TakeOff(IWrapping? wrapping)
    {
        if (wrapping is not null)
        {
            wrappings.Add(wrapping);
            (sheet, Placement) = (wrapping.Inner, wrapping.Placement.Then(Placement));
        }

        return wrapping is not null;
    }
}
