namespace Unsmear.Benchmarks.Commands;

/// <summary>Measures a published or installed command.</summary>
internal static class Trials
{
    public static async Task Run(string tool, string name)
    {
        using var trial = new Trial(tool);
        switch (name)
        {
            case "peers":
                new PeerTrials(trial, null).Run();
                break;
            case not null when name.Split('=', 2) is ["peers", string photos]:
                new PeerTrials(trial, photos).Run();
                break;
            case "qualities":
                QualityTrials.Run(trial);
                break;
            case "crops":
                CropTrials.Run(trial);
                break;
            case "million":
                FolderTrials.Million(trial);
                break;
            case "rate":
                FolderTrials.Rate(trial);
                break;
            case "queue":
                await QueueTrials.Run(trial);
                break;
            case "large":
                SizeTrials.Large(trial);
                break;
            case "traffic":
                TrafficTrials.Run(trial);
                break;
            case "clip":
                ClipTrials.Rate(trial);
                break;
            case "fuse":
                ClipTrials.Fusing(trial);
                break;
            case "bursts":
                ClipTrials.Bursts(trial);
                break;
            case "rank":
                ClipTrials.Ranking(trial);
                break;
            case "refusals":
                SizeTrials.Refusals(trial);
                break;
            case "preview":
                await PageTrials.Preview(trial);
                break;
            case "screenshot":
                await PageTrials.Screenshot(trial, "samples/workbench.jpg");
                break;
            default:
                throw new ArgumentException(
                    $"There is no trial '{name}'; there are peers, peers=FOLDER, qualities, crops, million, "
                        + "rate, queue, large, traffic, clip, fuse, bursts, rank, refusals, preview and screenshot.",
                    nameof(name)
                );
        }
    }
}
