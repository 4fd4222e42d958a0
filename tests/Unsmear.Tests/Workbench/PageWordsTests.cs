using Unsmear.Text;
using Unsmear.Workbench;

namespace Unsmear.Tests.Workbench;

public class PageWordsTests
{
    [Fact]
    public void Whatever_is_noticed_is_told_on_the_page_without_a_flag()
    {
        string forCommand = Sentences.Noticed(new Estimate(Blur.None, 1, 0) { Noticed = Enum.GetValues<Noticed>() }),
            forPage = PageWords.In([null, forCommand, "Try again; --combine insists."]);
        Assert.Contains("--fields none", forCommand);
        Assert.DoesNotContain("--", forPage);
        Assert.Contains("which are restored apart;", forPage);
        Assert.EndsWith(". Try again; any other choice under Combine insists.", forPage);
    }
}
