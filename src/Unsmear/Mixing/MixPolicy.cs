using Unsmear.Blurs;
using Unsmear.Estimation;
using Unsmear.Estimation.LagSpace;
using Unsmear.Solvers;

namespace Unsmear.Mixing;

/// <summary>Says which results go through the mixer. What the user states or insists on is obeyed instead.</summary>
internal static class MixPolicy
{
    /// <summary>Whether the options allow no drafts but the solver's, which is then taken or declined whole.</summary>
    public static bool IsWhole(RestoreOptions options) =>
        options is { Quality: Quality.Fast } or { Prior: Prior.Classic } or { Strength: < 1 };

    /// <summary>
    /// The same for a blur. The mixer sees neither an empty view, nor the ends of a kernel that outreaches its maps.
    /// </summary>
    public static bool IsWhole(RestoreOptions options, Blur blur) =>
        IsWhole(options) || options.EmptyScene is not null || blur is PathBlur { Typical.Length: > 2 * Lags.Longest };

    /// <summary>The settings that a stated blur brings with it, if the options let them apply.</summary>
    public static MixSettings? Restated(RestoreOptions options) =>
        MayMix(options) && !IsWhole(options) ? options.Blur?.Mixed : null;

    /// <summary>The settings for what the search found; null if that is to be removed as it is.</summary>
    /// <param name="options">The options.</param>
    /// <param name="found">What was found, in the input's pixels.</param>
    /// <param name="picture">The input.</param>
    public static MixSettings? For(RestoreOptions options, BlurEstimate found, Box picture)
    {
        bool insists = options.Insists || options.Sequence,
            isUnresolved = found.Blur.ChangesNothing,
            mayUseMapAlone =
                !IsWhole(options) && options is { MayVary: true, Guidance: null, Subject: not Subject.Text };
        if (!MayMix(options) || insists || found.IsBeyondDoubt || (isUnresolved && (found.IsSharp || !mayUseMapAlone)))
        {
            return null;
        }

        IReadOnlyList<MovingObject> things = (found.Blur as ObjectsBlur)?.Objects ?? [];
        var settings = new MixSettings(
            isUnresolved ? 0 : Math.Round(found.Confidence, 3),
            isUnresolved ? 0 : Math.Max(1, things.Count),
            []
        );
        return options switch
        {
            { Blur: ObjectsBlur boxes } => Within(
                boxes
                    .Objects.Where(box => box.Smear is null)
                    .Select(box => things.FirstOrDefault(thing => thing.Box == box.Box) ?? box)
            ),
            { Blur: not null } => null,
            { Guidance: not null } when things.Count > 0 => Within(things),
            _ => settings,
        };

        MixSettings? Within(IEnumerable<MovingObject> measured) =>
            measured
                .Where(thing => thing.Subject != Subject.Text || thing.Outline.Count > 0)
                .Select(thing =>
                    ObjectSolver.Window(new MovingObject(Around(thing), thing.Smear ?? new LineBlur(0, 0)), picture)
                )
                .ToArray()
                is [_, ..] windows
                ? settings with
                {
                    Within = windows,
                }
                : null;
    }

    // A user's box may be loose.
    private static Box Around(MovingObject thing) =>
        thing.Outline.Count == 0
            ? thing.Box
            : Islands.BoxOf([.. thing.Outline.SelectMany(ring => ring)]).Within(thing.Box);

    // A named method and a raised strength may ring, and the user asked for them.
    private static bool MayMix(RestoreOptions options) =>
        options
            is {
                Method: null,
                Estimator: Estimator.Auto,
                Edges: not Edges.Diffused,
                Strength: <= 1,
                TakesAsItIs: false
            };
}
