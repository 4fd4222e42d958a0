using System.Runtime.InteropServices;
using Unsmear.Cli;

using var profile = StartupProfile.Start(args);
using var interruption = new CancellationTokenSource();
using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt);
using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt);
using var onHangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Interrupt);
string[] arguments = args.Length == 0 && FileManager.StartedUs() ? ["serve", "--until-closed"] : args;
return Application.Run(arguments, Terminal.OfProcess(), interruption.Token);

// The first signal lets the work tidy up; a second ends the process at once. A terminal that closes may hang up twice.
void Interrupt(PosixSignalContext signal)
{
    signal.Cancel = signal.Signal == PosixSignal.SIGHUP || !interruption.IsCancellationRequested;
    interruption.Cancel();
}
