using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;

namespace Unsmear.Cli;

/// <summary>The usual help, followed by the command's examples.</summary>
internal sealed class HelpWithExamples : SynchronousCommandLineAction
{
    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int status = new HelpAction().Invoke(parseResult);
        Command command = parseResult.CommandResult.Command;
        IEnumerable<string> examples = command is UnsmearCommand own ? own.Examples : command.Subcommands.OfType<UnsmearCommand>().Select(each => each.Examples[0]);
        parseResult.InvocationConfiguration.Output.WriteLine($"Examples:{string.Concat(examples.Select(example => $"\n  unsmear {example}"))}");
        return status;
    }
}
