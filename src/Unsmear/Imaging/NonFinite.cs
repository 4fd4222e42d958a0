using static Unsmear.Numerics.Lane;

namespace Unsmear.Imaging;

/// <summary>
/// Samples that are NaN or infinite. They mark gaps, which a restoration fills only for its own work.
/// </summary>
internal static class NonFinite
{
    public static bool IsIn(Plane plane) => !double.IsFinite(plane.Map(v => v - v).Mean());

    /// <summary>The result, with the gaps that its input has.</summary>
    public static Picture PutBack(Picture input, Picture result) =>
        input.Bounds == result.Bounds && input.Colours.Length == result.Colours.Length && input.Colours.Any(IsIn)
            ? result.WithColours([
                .. input.Colours.Zip(result.Colours, (before, after) =>
                    before.Map(after, (was, now) => Choose(Below(Abs(was), float.MaxValue), now, was))
                ),
            ])
            : result;
}
