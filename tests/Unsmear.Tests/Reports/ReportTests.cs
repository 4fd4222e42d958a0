using System.Net;
using System.Security.Cryptography;
using System.Text.RegularExpressions;
using Unsmear.Batch.Folders;
using Unsmear.Reports;
using Unsmear.Tests.Batch;
using Unsmear.Tests.Cli;
using Unsmear.Text;

namespace Unsmear.Tests.Reports;

public class ReportTests : BatchWorkspace
{
    [Theory]
    [InlineData("", "Found a straight smear")]
    [InlineData("--method tikhonov-2d --alpha 0.01", "tikhonov-2d, alpha 0.01.*equation 8")]
    [InlineData("--segments 0-100:15,100-:14 --angle 40", "length of smear")]
    [InlineData("--region 20,20,200,160", "moving object")]
    [InlineData("--length 15 --angle 40 --edges diffused", "diffused")]
    [InlineData("--length 0", "unchanged")]
    public void A_report_needs_no_other_file_and_its_command_gives_the_bytes_of_its_hash(
        string options,
        string expected
    )
    {
        string input = Save("it's & {0}.png", Smeared.Blurred);
        Succeed([
            "restore",
            input,
            "--report",
            PathOf("r.html"),
            "-o",
            PathOf("out.png"),
            .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries),
        ]);
        string page = File.ReadAllText(PathOf("r.html"));
        Assert.Matches(expected, page);
        Assert.DoesNotMatch("(src|href)=\"(?!data:)|it's", page);

        File.Delete(PathOf("out.png"));
        Running.Shell(
            Folder,
            WebUtility.HtmlDecode(Regex.Match(page, "<code>(unsmear restore .*?)</code>").Groups[1].Value)
        );
        Assert.All([input, PathOf("out.png")], file =>
            Assert.Contains(Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(file))), page)
        );
    }

    [Fact]
    public void The_residual_is_the_noise_under_the_true_blur_and_far_more_under_a_wrong_one()
    {
        Assert.Equal(0.005, Rms(15), 0.001);
        AssertAbove(0.012, Rms(25));

        static double Rms(double length) =>
            Illustrations
                .Residual(
                    new Pyramid(Smeared.Blurred),
                    Smeared.Truth,
                    new Estimate(new LineBlur(length, 40), 1, 0.005),
                    Smeared.Truth.Bounds
                )
                .Rms;
    }

    [Fact]
    public void A_folders_report_lists_the_failed_and_replaces_only_an_earlier_report()
    {
        SaveFrames(3);
        Save("in/bad.png", "no picture");
        Run(Restore("out", "--report", PathOf("r.html")));
        Run(Restore("out", "--report", PathOf("r.html")));
        Assert.Matches("(?s)4 pictures: 3 restored.*Length.*Failed.*bad.png", File.ReadAllText(PathOf("r.html")));
        Assert.Contains("exists", Run(Restore("out", "--report", Save("own.html", "<p>mine"))).OnlyError);
    }

    [Fact]
    public void The_report_of_a_million_frames_stays_small()
    {
        var report = new FolderReport("<b>", new RestoreOptions(), "unsmear");
        foreach (int index in Enumerable.Range(0, 1_000_000))
        {
            report.Add(
                index % 7 == 0
                    ? FrameResult.Failed(new Frame("<b>", ""), "<b>")
                    : new FrameResult(
                        new Frame("<b>", ""),
                        [new PageResult(new Estimate(new LineBlur(index % 50, 3), 0.7, 0))]
                    )
            );
        }

        Assert.InRange(report.ToString().Length, 10_000, 700_000);
        Assert.Contains("142,858 failed", report.ToString());
        Assert.DoesNotContain("<b>", report.ToString());
    }
}
