using System.Diagnostics;
using System.Globalization;
using static System.FormattableString;

namespace Unsmear.Cli;

/// <summary>
/// Shows frames a second and the time left: as a bar to a person, and as a line now and then to a log.
/// </summary>
internal sealed class Pace(Terminal terminal)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private readonly TimeSpan interval = TimeSpan.FromSeconds(terminal.IsInteractive ? 0.1 : 30);
    private TimeSpan shown;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    public static string Words(TimeSpan time) =>
        time.TotalHours >= 1 ? Invariant($"{(int)time.TotalHours} h {time.Minutes} min")
        : time.TotalMinutes >= 1 ? Invariant($"{time.Minutes} min {time.Seconds} s")
        : Invariant($"{time.TotalSeconds:0.#} s");

    public static string Line(int done, int? total, TimeSpan elapsed) =>
        total is null
            ? Invariant($"{done} frames, {done / elapsed.TotalSeconds:0.#} a second")
            : string.Create(
                CultureInfo.InvariantCulture,
                $"{done}/{total}, {done / elapsed.TotalSeconds:0.#} a second, "
                    + $"{Words(elapsed * (total.Value - done) / done)} left"
            );

    /// <param name="done">The frames that this run has done.</param>
    /// <param name="total">
    /// The frames that it has to do, which a clip's header may understate; null for a stream.
    /// </param>
    public void Show(int done, int? total)
    {
        if (done == 0 || Elapsed - shown < interval)
        {
            return;
        }

        (shown, total) = (Elapsed, total < done ? done : total);
        if (terminal.IsInteractive)
        {
            terminal.ShowProgress(done / (double?)total, Line(done, total, shown));
        }
        else
        {
            terminal.Note(Line(done, total, shown));
        }
    }
}
