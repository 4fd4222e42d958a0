using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

/// <summary>No work is lost: not to another file, a reload, or a closed server.</summary>
public sealed class CaseTests : Browser
{
    private string[] Photos(int count) =>
        [.. Enumerable.Range(1, count).Select(i => Save($"{i}.png", Camera.Noisy(Smeared.Blurred, 0.002, i)))];

    private ILocator Field(string name) => Page.GetByLabel(name, new() { Exact = true });

    [Fact]
    public async Task Each_of_eight_files_keeps_its_work_and_its_undo_and_redo_through_a_reload()
    {
        await Start();
        await Page.SetInputFilesAsync("#file", Photos(8));
        await Expect(Page.Locator("#strip li")).ToHaveCountAsync(8);
        await Says("Found");
        await Drag("Measure", Smeared.Blurred, new Box(20, 40, 150, 140));
        await Field("Strength").FillAsync("2");
        await Press("Undo");
        await Page.GetByText("Case details").ClickAsync();
        await Page.GetByLabel("Case number").FillAsync("2026-114");
        await Page.GetByLabel("Notes").FillAsync("The first");
        byte[] first = File.ReadAllBytes(await Download("Download the result"));

        await Press("8.png");
        await Expect(Page.Locator(".box")).ToHaveCountAsync(0);
        await Field("Length").FillAsync("9");
        await Says("Removed a straight smear of 9 px");
        await Reload();
        await Says("Removed a straight smear of 9 px");
        await Press("Undo");
        await Says("Found");

        await Press("1.png");
        await Expect(Page.Locator(".box")).ToHaveAttributeAsync("aria-label", "Measured area at 20,40,150,140");
        await Expect(Page.GetByLabel("Notes")).ToHaveValueAsync("The first");
        await Expect(Page.GetByLabel("Case number")).ToHaveValueAsync("2026-114");
        Assert.Equal(first, File.ReadAllBytes(await Download("Download the result")));
        await Press("Redo");
        await Expect(Field("Strength")).ToHaveValueAsync("2");
    }

    [Fact]
    public async Task A_saved_case_gives_the_same_result_on_another_server_and_asks_for_what_it_lacks()
    {
        Picture road = Scene.Leaves(260, 200, 3);
        string[] inputs =
        [
            Save("road.png", Street.Take(road, new Car(new Box(60, 70, 130, 56), 14, 0)).Blurred),
            Save("empty.png", Camera.Noisy(road, 0.004, 5)),
        ];
        await Start();
        await Page.SetInputFilesAsync("#file", inputs[0]);
        await Expect(Page.Locator("#viewport")).ToBeVisibleAsync();
        await Page.SetInputFilesAsync("#empty-file", inputs[1]);
        await Expect(Page.Locator("#empty-name")).ToContainTextAsync("empty.png");
        await Page.GetByLabel("Classic prior only").CheckAsync();
        await Page.GetByText("Case details").ClickAsync();
        await Page.GetByLabel("Notes").FillAsync("<b>Gate 2</b>");
        byte[] before = File.ReadAllBytes(await Download("Download the result"));
        await Expect(Page.Locator("#unsaved")).ToBeVisibleAsync();
        string saved = Save("a.unsmear.json", File.ReadAllBytes(await Download("Save case")));
        await Expect(Page.Locator("#unsaved")).ToBeHiddenAsync();

        await Start();
        await Page.SetInputFilesAsync("#file", saved);
        await Expect(Page.Locator("#invitation")).ToHaveTextAsync("Drop road.png here");
        await Drop("road.png", File.ReadAllBytes(Photos(1)[0]));
        await Warns("road.png is not the file that the case names");
        await Drop("renamed.png", File.ReadAllBytes(inputs[0]));
        await Says("no result");
        await Warns("needs its empty view, empty.png");
        await Page.SetInputFilesAsync("#file", inputs[1]);
        Assert.Equal(before, File.ReadAllBytes(await Download("Download the result")));
        await Expect(Page.GetByLabel("Notes")).ToHaveValueAsync("<b>Gate 2</b>");
        await Expect(Page.Locator("#strip li")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task Nothing_is_closed_or_replaced_unasked_and_an_older_tab_cannot_overwrite_the_work()
    {
        await Start();
        await Page.SetInputFilesAsync("#file", Photos(1));
        await Says("Found");
        string saved = Save("a.json", File.ReadAllBytes(await Download("Save case")));
        await Field("Length").FillAsync("9");
        await Page.SetInputFilesAsync("#file", saved);
        await Expect(Page.Locator("#question")).ToContainTextAsync("replaces work that has not been saved");
        await Press("Cancel");
        await Press("Close 1.png");
        await Expect(Page.Locator("#question")).ToContainTextAsync("The work on 1.png has not been saved");
        await Press("Cancel");
        await Says("smear of 9 px");

        await AsksBeforeLeaving(false);
        IPage newer = await Page.Context.NewPageAsync();
        await newer.GotoAsync(Page.Url);
        await Expect(newer.Locator("#length")).ToHaveValueAsync("9");
        await Field("Length").FillAsync("11");
        await Warns("open in another tab");
        await AsksBeforeLeaving(true);
        await Press("Close 1.png");
        IResponse closing = await Page.RunAndWaitForResponseAsync(
            () => Press("Close it anyway"),
            response => response.Request.Method == "DELETE"
        );
        Assert.Contains("open in another tab", await closing.TextAsync());
        await Reload();
        await Expect(Field("Length")).ToHaveValueAsync("9");
        await Says("smear of 9 px");
        await Press("Close 1.png");
        await Press("Close it anyway");
        await Expect(Page.Locator("#welcome")).ToBeVisibleAsync();
    }
}
