using System.CommandLine;

namespace Unsmear.Cli;

internal sealed class SimulateCommand : UnsmearCommand
{
    private readonly Argument<string> input = new("IN") { Description = "A sharp picture, or - for standard input." };
    private readonly Option<string?> output = Flags.Output("The blurred picture.");
    private readonly BlurFlags blur = new();
    private readonly Option<double?> noise = Flags.Number(
        "--noise",
        "S",
        "Add Gaussian noise of this standard deviation, with white as 1."
    );
    private readonly Option<double?> impulses = Flags.Number(
        "--impulses",
        "P",
        "Turn this share of the pixels black or white."
    );
    private readonly Option<int?> seed = Flags.Whole("--seed", "N", "The same seed gives the same noise (default 1).");

    public SimulateCommand()
        : base(
            "simulate",
            "Blurs a sharp picture.",
            "simulate sharp.png -o smeared.png --length 20 --angle 30 --noise 0.01",
            "simulate sharp.png -o soft.png --defocus 12 --gamma srgb"
        )
    {
        output.Required = true;
        Arguments.Add(input);
        AddOptions([output, .. blur.Options, noise, impulses, seed, Overwrite]);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        (string source, string result) = (
            parsed.GetRequiredValue(input),
            PictureStreams.Named(parsed.GetValue(output)!)
        );
        RestoreOptions known = blur.Read(parsed, streams);
        Blur stated = known is { Blur: ObjectsBlur boxes, Length: { } shared }
            ? new ObjectsBlur(
                boxes.Objects.Select(thing =>
                    thing with
                    {
                        Smear = thing.Smear ?? new LineBlur(shared, known.Angle ?? 0),
                    }
                )
            )
            : known.Blur
                ?? (
                    known.Length is { } length ? new LineBlur(length, known.Angle ?? 0)
                    : known.Angle is null && (parsed.GetValue(noise) ?? parsed.GetValue(impulses)) is not null
                        ? Blur.None
                    : throw new UsageException("Say which blur to apply, for example --length 20 --angle 0.")
                );
        SimulateOptions options = Flags.Checked(() =>
            new SimulateOptions(stated)
            {
                Noise = parsed.GetValue(noise) ?? 0,
                Impulses = parsed.GetValue(impulses) ?? 0,
                Seed = parsed.GetValue(seed) ?? 1,
                Gamma = known.Gamma,
                Edges = parsed.GetValue(blur.Edges),
            }
        );
        var reporter = new Reporter(terminal, parsed.GetValue(Json), result == PictureStreams.Standard);
        reporter.Attempt(source, () =>
        {
            streams.Convert(
                source,
                result,
                blur.FilesNamed(parsed),
                parsed.GetValue(Overwrite),
                page => Simulator.Simulate(page, options),
                cancellation
            );
            reporter.Print(source, $"applied {stated.Describe()}, and wrote {result}.", writer =>
            {
                writer.WriteString("output", result);
                writer.WritePropertyName("blur");
                BlurJson.Write(writer, stated);
                writer.WriteNumber("noise", options.Noise);
            });
        });
        return reporter.Status;
    }
}
