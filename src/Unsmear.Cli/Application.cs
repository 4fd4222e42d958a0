using System.CommandLine;
using System.CommandLine.Help;

namespace Unsmear.Cli;

/// <summary>The command line is wrong.</summary>
internal sealed class UsageException(string message) : Exception(message);

internal static class ExitStatus
{
    public const int Done = 0,
        SomeFailed = 1,
        WrongUsage = 2,
        Interrupted = 130;
}

/// <summary>
/// Parses the arguments, runs a command, and turns whatever goes wrong into one line and an exit status.
/// </summary>
internal static class Application
{
    public static int Run(string[] arguments, Terminal terminal, CancellationToken cancellation)
    {
        UnsmearCommand[] commands =
        [
            new RestoreCommand(),
            new EstimateCommand(),
            new FuseCommand(),
            new RankCommand(),
            new SimulateCommand(),
            new DespeckleCommand(),
            new CompareCommand(),
            new TuneCommand(),
            new ServeCommand(),
            new SubmitCommand(),
            new WorkerCommand(),
            new StatusCommand(),
        ];
        var root = new Command("unsmear", "Finds the motion smear in a picture and removes it.")
        {
            new HelpOption { Action = new GroupedHelp() },
            new VersionOption(),
        };
        Array.ForEach(commands, root.Subcommands.Add);

        ParseResult? parsed = null;
        try
        {
            parsed = Parse(Forgiveness.Completed(arguments, root));
            Forgiveness.AdviseOnOutput(parsed, terminal);
            parsed = Wildcards.Expanded(parsed) is { } expanded ? Parse(expanded) : parsed;
            if (parsed.Errors.Count == 0 && parsed.Action is not null)
            {
                return parsed.Invoke(
                    new InvocationConfiguration
                    {
                        Output = terminal.Output,
                        Error = terminal.Errors,
                        EnableDefaultExceptionHandler = false,
                    }
                );
            }

            Forgiveness.CheckOptions(parsed);
            if (parsed.Errors.Count > 0)
            {
                throw new UsageException(parsed.Errors[parsed.UnmatchedTokens.Count > 0 ? ^1 : 0].Message);
            }

            return ((UnsmearCommand)parsed.CommandResult.Command).Run(parsed, terminal, cancellation);
        }
        catch (UsageException error)
        {
            string name = parsed?.CommandResult.Command is UnsmearCommand command ? $" {command.Name}" : "";
            terminal.Complain($"{error.Message} See `unsmear{name} --help`.");
            return ExitStatus.WrongUsage;
        }
        catch (OperationCanceledException)
        {
            terminal.Complain("Interrupted.");
            return ExitStatus.Interrupted;
        }
        catch (IOException error) when (Terminal.IsClosedPipe(error))
        {
            return ExitStatus.Done;
        }
        catch (Exception error)
            when (error is UnsmearException or IOException or UnauthorizedAccessException or OutOfMemoryException)
        {
            terminal.Complain(
                error is OutOfMemoryException ? Batch.Folders.FrameResult.OutOfMemory : Batch.FlagNames.In(error)
            );
            return ExitStatus.SomeFailed;
        }

        // A file's name may begin with @, which would otherwise name a file of arguments.
        ParseResult Parse(string[] words) =>
            root.Parse(
                words,
                new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
            );
    }
}
