using System.Globalization;

namespace Unsmear.Video;

/// <summary>
/// How a player turns a clip's frames: their rows may become columns, and then be mirrored either way.
/// </summary>
/// <param name="Swaps">Whether rows become columns.</param>
/// <param name="MirrorsAcross">Whether left then becomes right.</param>
/// <param name="MirrorsDown">Whether the top then becomes the bottom.</param>
internal readonly record struct Orientation(bool Swaps, bool MirrorsAcross, bool MirrorsDown)
{
    /// <summary>The filters that make a frame upright. In the opposite order they undo that.</summary>
    public string[] Filters =>
        [
            .. new[]
            {
                Swaps ? "transpose=cclock_flip" : null,
                MirrorsAcross ? "hflip" : null,
                MirrorsDown ? "vflip" : null,
            }.OfType<string>(),
        ];

    /// <summary>The nearest to a display matrix, which ffprobe gives as three numbered rows.</summary>
    public static Orientation Of(string matrix)
    {
        long[] values =
        [
            .. matrix
                .Split(default(char[]), StringSplitOptions.RemoveEmptyEntries)
                .Where(word => !word.EndsWith(':'))
                .Select(word => long.TryParse(word, CultureInfo.InvariantCulture, out long value) ? value : 0),
        ];
        return values is not [var a, var b, _, var c, var d, ..] ? default
            : Math.Abs(a) >= Math.Abs(b) ? new Orientation(false, a < 0, d < 0)
            : new Orientation(true, c < 0, b < 0);
    }
}
