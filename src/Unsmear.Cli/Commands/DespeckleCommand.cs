using System.CommandLine;

namespace Unsmear.Cli;

internal sealed class DespeckleCommand : UnsmearCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A picture, or - for standard input." };
    private readonly Option<string?> output = Flags.Output("The filtered picture.");
    private readonly Option<SpeckleFilter?> filter = Flags.Choice<SpeckleFilter>(
        "--filter",
        "The filter (default modified-median)."
    );
    private readonly Option<int?> window = Flags.Whole(
        "--window",
        "N",
        "The window's side (default 3); for adaptive-median, the largest (default 7)."
    );

    public DespeckleCommand()
        : base(
            "despeckle",
            "Removes salt-and-pepper noise with one of the papers' median filters.",
            "despeckle noisy.png -o clean.png",
            "despeckle noisy.png -o clean.png --filter median --window 5"
        )
    {
        output.Required = true;
        Arguments.Add(input);
        AddOptions(output, filter, window, Overwrite);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        (string source, string result) = (
            parsed.GetRequiredValue(input),
            PictureStreams.Named(parsed.GetValue(output)!)
        );
        (SpeckleFilter chosen, int? side) = (
            parsed.GetValue(filter) ?? SpeckleFilter.ModifiedMedian,
            Flags.Checked(() => Despeckler.CheckedWindow(parsed.GetValue(window)))
        );
        var reporter = new Reporter(terminal, parsed.GetValue(Json), result == PictureStreams.Standard);
        reporter.Attempt(source, () =>
        {
            streams.Convert(
                source,
                result,
                [],
                parsed.GetValue(Overwrite),
                page => Despeckler.Despeckle(page, chosen, side),
                cancellation
            );
            reporter.Print(source, $"applied the {Names.Of(chosen)} filter, and wrote {result}.", writer =>
                writer.WriteString("output", result)
            );
        });
        return reporter.Status;
    }
}
