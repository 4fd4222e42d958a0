using System.Text;
using Unsmear.Reports;

namespace Unsmear.Cli;

/// <summary>A report's file. It is opened before the work, so that a name which will not do costs nothing.</summary>
internal static class ReportFile
{
    public static bool IsReportName(string path) => Path.GetExtension(path).ToLowerInvariant() is ".html" or ".htm";

    public static PendingFile Open(string path, IEnumerable<string> inputs, bool overwrite)
    {
        PictureStreams.CheckOutput(
            IsReportName(path) ? path : throw new UsageException("A report's name must end in .html."),
            inputs,
            overwrite: true
        );
        return PendingFile.Replacing(path, ReportPage.Start, overwrite);
    }

    public static void Place(PendingFile file, string page)
    {
        file.Write(stream => stream.Write(Encoding.UTF8.GetBytes(page)));
        file.Place(overwrite: true);
    }
}
