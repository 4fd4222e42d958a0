using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Unsmear.Benchmarks;

switch (args)
{
    case ["samples", string folder]:
        Samples.Draw(folder);
        break;
    case ["command", string tool, .. var names]:
        foreach (string name in names)
        {
            await Unsmear.Benchmarks.Commands.Trials.Run(tool, name);
        }

        break;
    case ["plates"]:
        InventedDigits.Count();
        break;
    case ["papers", .. var picture]:
        new PaperExperiments(picture is [string path] ? Unsmear.Files.PictureFile.Read(path).Picture : null).Run();
        break;
    default:
        BenchmarkSwitcher
            .FromAssembly(typeof(Samples).Assembly)
            .Run(
                args,
                DefaultConfig.Instance.AddJob(
                    Job.ShortRun.WithWarmupCount(1).WithToolchain(InProcessEmitToolchain.Instance)
                )
            );
        break;
}
