using System.CommandLine;
using System.Text;
using Unsmear.Reports;
using static System.FormattableString;

namespace Unsmear.Cli;

internal sealed class TuneCommand : UnsmearCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A blurred picture." };
    private readonly Option<string?> output = Flags.Output(
        "The plot, as SVG. By default NAME.tune.svg beside the input."
    );
    private readonly Option<string?> truth = Flags.Text("--truth", "F", "The sharp picture, to plot the error.");
    private readonly Option<Criterion?> criterion = Flags.Choice<Criterion>(
        "--criterion",
        "What to plot (default error with --truth, else gcv)."
    );
    private readonly BlurFlags blur = new();
    private readonly MethodFlags method = new();

    public TuneCommand()
        : base(
            "tune",
            "Plots a named method's error, or a criterion that needs no truth, against alpha, and names the best.",
            "tune smeared.png --truth sharp.png",
            "tune smeared.png --method tikhonov-rows --order 1 --criterion wave"
        )
    {
        Arguments.Add(input);
        AddOptions([
            output,
            truth,
            criterion,
            .. blur.Options,
            .. blur.SearchOptions,
            method.Method,
            method.Order,
            method.Iterations,
            Overwrite,
        ]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        (string source, string? sharp) = (parsed.GetRequiredValue(input), parsed.GetValue(truth));
        string plot = parsed.GetValue(output)
            ?? (source == PictureStreams.Standard ? "tune.svg" : Path.ChangeExtension(source, ".tune.svg"));
        Criterion chosen = parsed.GetValue(criterion) ?? (sharp is null ? Criterion.Gcv : Criterion.Error);
        if (!plot.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) || (chosen == Criterion.Error && sharp is null))
        {
            throw new UsageException(
                sharp is null && chosen == Criterion.Error
                    ? "--criterion error needs --truth."
                    : "The plot's name must end in .svg."
            );
        }

        RestoreOptions options = blur.Read(parsed, streams) with { Method = method.Read(parsed, streams) };
        Picture? reference = sharp is null ? null : Reporter.About(sharp, () => streams.Read(sharp).Picture);
        var reporter = new Reporter(terminal, parsed.GetValue(Json));
        reporter.Attempt(source, () =>
        {
            PictureStreams.CheckOutput(
                plot,
                [source, sharp ?? source, .. blur.FilesNamed(parsed)],
                parsed.GetValue(Overwrite)
            );
            AlphaCurve curve = Restorer.TuneAlpha(
                streams.Read(source).Picture,
                options,
                chosen,
                reference,
                cancellation
            );
            SafeFile.Write(plot, parsed.GetValue(Overwrite), stream =>
                stream.Write(Encoding.UTF8.GetBytes(AlphaPlot.Svg(curve)))
            );
            Print(curve, source, plot, reporter, parsed.GetValue(Json) ? null : terminal);
        });
        return reporter.Status;
    }

    private static void Print(AlphaCurve curve, string source, string plot, Reporter reporter, Terminal? table)
    {
        table?.Say($"{"alpha", -10}{AlphaPlot.LabelOf(curve.Criterion)}");
        foreach ((double alpha, double value) in curve.Points)
        {
            table?.Say(Invariant($"{alpha, -10:0.00e0}{value:G5}{(alpha == curve.Method.Alpha ? "  best" : "")}"));
        }

        reporter.Print(
            source,
            $"for {curve.Estimate.Blur.Describe()}, the best is {curve.Method.Describe()}; wrote {plot}.",
            writer =>
            {
                writer.WriteString("output", plot);
                ResultJson.Write(writer, new PageResult(curve.Estimate, curve.Method));
                writer.WriteString("criterion", Names.Of(curve.Criterion));
                writer.WriteStartArray("points");
                foreach ((double alpha, double value) in curve.Points)
                {
                    writer.WriteStartObject();
                    writer.WriteNumber("alpha", alpha);
                    ResultJson.WriteFinite(writer, "value", value);
                    writer.WriteEndObject();
                }

                writer.WriteEndArray();
            }
        );
    }
}
