using System.CommandLine;
using System.Globalization;

namespace Unsmear.Cli;

/// <summary>The options that pick a published method and set its parameters.</summary>
internal sealed class MethodFlags
{
    public Option<Method?> Method { get; } =
        Flags.Choice<Method>("--method", "A published method, run on the stored values:", "M");

    public Option<string?> Alpha { get; } =
        Flags.Text(
            "--alpha",
            "A",
            "Its regularisation: a number, discrepancy, gcv or training. By default it follows the noise."
        );

    public Option<string[]> Examples { get; } =
        new("--example") { HelpName = "F", Description = "A sharp picture for --alpha training. Repeat it for more." };

    public Option<int?> Order { get; } = Flags.Whole("--order", "P", "The order of its regularisation: 0, 1, 2...");

    public Option<int?> Iterations { get; } =
        Flags.Whole("--iterations", "N", "Its number of steps. By default it stops at the noise.");

    public Option<double?> Damping { get; } =
        Flags.Number("--damping", "T", "For richardson-lucy: leave misfits under T deviations of the noise alone.");

    public Option[] Options => [Method, Alpha, Examples, Order, Iterations, Damping];

    public NamedMethod? Read(ParseResult parsed, PictureStreams streams)
    {
        if (parsed.GetValue(Method) is not { } method)
        {
            return Options.FirstOrDefault(option => parsed.GetResult(option) is not null) is { } stray
                ? throw new UsageException(
                    $"{stray.Name} belongs to a named method; add --method, or use --strength with the default."
                )
                : null;
        }

        string alpha = parsed.GetValue(Alpha) ?? "auto";
        double? number = double.TryParse(alpha, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? value
            : null;
        AlphaRule rule = number is not null
            ? AlphaRule.Auto
            : Names.Parse<AlphaRule>(alpha)
                ?? throw new UsageException(
                    $"--alpha must be a number such as 1e-4, or discrepancy, gcv or training, not '{alpha}'."
                );
        string[] files = parsed.GetValue(Examples) ?? [];
        Picture[] examples =
            files.Length == 0 || rule == AlphaRule.Training
                ? [.. files.Select(file => Reporter.About(file, () => streams.Read(file).Picture))]
                : throw new UsageException("--example needs --alpha training.");
        return Flags.Checked(() =>
            new NamedMethod(method)
            {
                Alpha = number,
                AlphaRule = rule,
                Examples = examples,
                Order = parsed.GetValue(Order),
                Iterations = parsed.GetValue(Iterations),
                Damping = parsed.GetValue(Damping),
            }
        );
    }
}
