using System.CommandLine;
using Unsmear.Files;

namespace Unsmear.Cli;

internal sealed class CompareCommand : UnsmearCommand
{
    private readonly Argument<string> truth = new("TRUTH") { Description = "The sharp picture." };
    private readonly Argument<string[]> inputs = Flags.Inputs();

    public CompareCommand()
        : base("compare", "Measures how far a picture is from the truth.", "compare sharp.png restored.png", "compare sharp.png smeared.png restored.png --json")
    {
        Arguments.Add(truth);
        Arguments.Add(inputs);
        AddOptions();
    }

    public override int Run(ParseResult parsed, Terminal terminal, CancellationToken cancellation)
    {
        PictureStreams streams = StreamsOf(parsed, terminal);
        var pictures = InputList.Expand(parsed.GetRequiredValue(inputs), recursive: false);
        PictureFile reference = Reporter.About(parsed.GetRequiredValue(truth), () => streams.Read(parsed.GetRequiredValue(truth)));
        var reporter = new Reporter(terminal, parsed.GetValue(Json));
        foreach ((string input, _) in pictures)
        {
            cancellation.ThrowIfCancellationRequested();
            reporter.Attempt(input, () =>
            {
                PictureFile file = streams.Read(input);
                if (file.Pages.Count != reference.Pages.Count)
                {
                    throw new UnsmearException($"It has {file.Pages.Count} pages, but the truth has {reference.Pages.Count}.");
                }

                foreach (Comparison page in reference.Pages.Zip(file.Pages, Comparison.Of))
                {
                    Print(reporter, input, page);
                }
            });
        }

        return reporter.Status;
    }

    private static void Print(Reporter reporter, string input, Comparison c) => reporter.Print(
        input,
        FormattableString.Invariant($"relative error {c.RelativeError:0.0000##}, RMS {c.Rms:0.0000##}, SNR {c.Snr:0.00} dB, PSNR {c.Psnr:0.00} dB, SSIM {c.Ssim:0.0000}."),
        writer =>
        {
            foreach ((string name, double value) in (ReadOnlySpan<(string, double)>)[("relativeError", c.RelativeError), ("rms", c.Rms), ("snr", c.Snr), ("psnr", c.Psnr), ("ssim", c.Ssim)])
            {
                // JSON has no infinity, which is the SNR of equal pictures.
                if (double.IsFinite(value))
                {
                    writer.WriteNumber(name, value);
                }
                else
                {
                    writer.WriteNull(name);
                }
            }
        });
}
