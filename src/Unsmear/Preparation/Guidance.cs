using Unsmear.Imaging;
using static Unsmear.Numerics.Lane;

namespace Unsmear.Preparation;

/// <summary>What the user's mask and empty view say of one picture.</summary>
internal sealed class Guidance
{
    private readonly Plane? mask;

    private Guidance(MaskedImage input, Exposure exposure, RestoreOptions options)
    {
        mask = options.Mask is null ? null : Weights(Fitting(options.Mask, "mask", input.Bounds));
        EmptyView? empty = options.EmptyScene is null
            ? null
            : new EmptyView(
                input.Colours,
                MaskedImage.Of(Fitting(options.EmptyScene, "background", input.Bounds)).Colours
            );
        Marks = exposure.Inward(mask is null ? empty!.Changed : empty?.Changed.Map(mask, Min) ?? mask);
        (HasEmptyView, Behind) = (empty is not null, exposure.IsPlain ? empty?.Colours : null);
    }

    /// <summary>In the exposure's pixels, above a half where something is to be restored.</summary>
    public Plane Marks { get; }

    public bool HasEmptyView { get; }

    /// <summary>
    /// The empty view in the exposure's place and light; null if there is none, or the exposure is not the picture
    /// itself.
    /// </summary>
    public Plane[]? Behind { get; }

    /// <summary>Null if the options have neither.</summary>
    /// <exception cref="UnsmearException">One of them does not fit the picture.</exception>
    public static Guidance? Of(MaskedImage input, Exposure exposure, RestoreOptions options) =>
        options is { Mask: null, EmptyScene: null } ? null : new Guidance(input, exposure, options);

    /// <summary>
    /// The exposure with only the masked pixels as data, since the blur need not hold for the others.
    /// </summary>
    public MaskedImage Confined(MaskedImage exposure)
    {
        if (mask is null || exposure.Bounds != Marks.Bounds)
        {
            return exposure;
        }

        Plane seen = Marks.Map(weight => OneWhere(Above(weight, 0.01f)));
        return exposure.With(
            [.. exposure.Colours.Select(colour => Holes.Fill(colour, seen))],
            exposure.Seen?.Map(seen, Min) ?? seen
        );
    }

    /// <summary>The result where the mask is white, the input where it is black, and a blend between.</summary>
    public Plane[] Masked(Plane[] result, Plane[] input) =>
        mask is null
            ? result
            :
            [
                .. result.Zip(input, (restored, before) =>
                    mask.Map(restored, before, (share, now, was) =>
                        Choose(Above(share, 0), MulAdd(now - was, share, was), was)
                    )
                ),
            ];

    private static Picture Fitting(Picture given, string name, Box picture) =>
        given.Bounds == picture
            ? given
            : throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The {name} is {given.Width}x{given.Height}, but the picture is {picture.Width}x{picture.Height}."
            );

    // Programs save masks of 0 and 1 as readily as of 0 and 255, and JPEG leaves specks in the black.
    private static Plane Weights(Picture mask)
    {
        const float Speck = 0.1f;
        Plane grey = MaskedImage.Luma(mask.Colours).Map(v => v & Above(v, 0) & Below(v, float.MaxValue));
        grey = mask.Alpha is null ? grey : grey.Set(grey, mask.Alpha, (v, alpha) => v * alpha);
        float white = grey.Range().Greatest;
        return white > 0
            ? grey.Set(grey, v => Clamp(((v / white) - Lane.Of(Speck)) / (1 - (2 * Speck)), 0, 1))
            : throw new UnsmearException(
                ErrorCode.NothingFound,
                "The mask is all black, so it marks nothing to restore."
            );
    }
}
