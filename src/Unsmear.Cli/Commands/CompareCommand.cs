using System.CommandLine;
using System.Globalization;

namespace Unsmear.Cli;

internal sealed class CompareCommand : UnsmearCommand
{
    private readonly Argument<string[]> pictures = new("TRUTH IN")
    {
        Description =
            "The sharp picture, then those to measure. With --blurred, "
            + "one picture alone gets the scores that need no truth.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly Option<string?> blurred = Flags.Text(
        "--blurred",
        "F",
        "The picture before restoring, to add the residual of the wave equation."
    );
    private readonly Option<double?> length = Flags.Number("--length", "L", "Its smear's length, if known.");
    private readonly Option<double?> angle = Flags.Number("--angle", "A", "Its smear's angle, if known.");

    public CompareCommand()
        : base(
            "compare",
            "Measures how far a picture is from the truth.",
            "compare sharp.png restored.png",
            "compare sharp.png smeared.png restored.png --json",
            "compare restored.png --blurred smeared.png"
        )
    {
        Arguments.Add(pictures);
        AddOptions(blurred, length, angle);
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        (string[] names, string? before) = (parsed.GetRequiredValue(pictures), parsed.GetValue(blurred));
        RestoreOptions known = Flags.Checked(() =>
            new RestoreOptions
            {
                Length = parsed.GetValue(length),
                Angle = parsed.GetValue(angle),
                Model = BlurKind.Line,
            }
        );
        if (before is null && (names.Length < 2 || (known.Length ?? known.Angle) is not null))
        {
            throw new UsageException(
                names.Length < 2
                    ? "Name the truth and at least one picture to measure."
                    : "--length and --angle need --blurred."
            );
        }

        var inputs = InputList.Expand(names.Length > 1 ? names[1..] : names, recursive: false);
        PictureFile? truth = names.Length > 1 ? Reporter.About(names[0], () => streams.Read(names[0])) : null;
        PictureFile? smeared = before is null ? null : Reporter.About(before, () => streams.Read(before));
        LineBlur[] smears =
        [
            .. smeared?.Pages.Select(page =>
                Restorer.Estimate(page, known, cancellation).Blur as LineBlur ?? new LineBlur(0, 0)
            )
                ?? [],
        ];
        var reporter = new Reporter(terminal, parsed.GetValue(Json));
        foreach (string input in inputs)
        {
            cancellation.ThrowIfCancellationRequested();
            reporter.Attempt(input, () =>
            {
                PictureFile file = streams.Read(input);
                if (
                    new[] { truth, smeared }.FirstOrDefault(other =>
                        other is not null && other.Pages.Count != file.Pages.Count
                    ) is
                    { } unlike
                )
                {
                    throw new UnsmearException(
                        $"It has {file.Pages.Count} pages, but the picture to compare it with has {unlike.Pages.Count}."
                    );
                }

                foreach ((int i, Picture page) in file.Pages.Index())
                {
                    Print(
                        reporter,
                        input,
                        Measures(
                            page,
                            truth?.Pages[i],
                            smeared is null ? null : Scores.WaveResidual(page, smeared.Pages[i], smears[i])
                        )
                    );
                }
            });
        }

        return reporter.Status;
    }

    private static List<(string Field, string Words, double Value)> Measures(
        Picture picture,
        Picture? truth,
        double? waveResidual
    )
    {
        List<(string, string, double)> measures =
            truth is not null && Comparison.Of(truth, picture) is var c
                ?
                [
                    ("relativeError", "relative error {0:0.0000##}", c.RelativeError),
                    ("rms", "RMS {0:0.0000##}", c.Rms),
                    ("snr", "SNR {0:0.00} dB", c.Snr),
                    ("psnr", "PSNR {0:0.00} dB", c.Psnr),
                    ("ssim", "SSIM {0:0.0000}", c.Ssim),
                ]
                : [];
        measures.Add(("columnConsistency", "column consistency {0:G5}", Scores.ColumnConsistency(picture)));
        return waveResidual is { } residual
            ? [.. measures, ("waveResidual", "wave residual {0:G4}", residual)]
            : measures;
    }

    private static void Print(
        Reporter reporter,
        string input,
        List<(string Field, string Words, double Value)> measures
    ) =>
        reporter.Print(
            input,
            string.Join(
                ", ",
                measures.Select(each => string.Format(CultureInfo.InvariantCulture, each.Words, each.Value))
            ) + ".",
            writer => measures.ForEach(each => ResultJson.WriteFinite(writer, each.Field, each.Value))
        );
}
