using System.Text.RegularExpressions;
using Microsoft.Playwright;
using Unsmear.Tests.Cli;
using Unsmear.Workbench;
using static Microsoft.Playwright.Assertions;

namespace Unsmear.Tests.Workbench;

/// <summary>Chromium against the workbench's server.</summary>
public abstract class Browser : Workspace, IAsyncLifetime
{
    private readonly List<string> faults = [];
    private readonly Stack<IAsyncDisposable> started = [];

    protected IPage Page { get; private set; }

    public ValueTask InitializeAsync() => default;

    public async ValueTask DisposeAsync()
    {
        foreach (IAsyncDisposable each in started)
        {
            await each.DisposeAsync();
        }

        Dispose();
        GC.SuppressFinalize(this);
        Assert.Empty(faults);
    }

    /// <summary>Opens the page of a new server, or of one that runs at this address.</summary>
    protected async Task Start(string address = null)
    {
        IBrowserContext context = await (await Chromium.Shared()).NewContextAsync(
            new()
            {
                ViewportSize = new() { Width = 1280, Height = 800 },
                HasTouch = true,
                Permissions = ["clipboard-read", "clipboard-write"],
            }
        );
        if (address is null)
        {
            Server server = await Server.StartAsync(0);
            started.Push(server);
            address = server.Address;
        }

        started.Push(context);
        Page = await context.NewPageAsync();
        SetDefaultExpectTimeout(90_000);
        Page.SetDefaultTimeout(90_000);
        Page.PageError += (_, error) => faults.Add(error);
        Page.Dialog += (_, dialog) => faults.Add(dialog.Message);
        await Page.GotoAsync(address);
    }

    protected async Task Open(string name, Picture picture, string verdict = "Found|No blur")
    {
        await Start();
        await Drop(name, File.ReadAllBytes(Save(name, picture)));
        await Expect(Page.Locator("#viewport")).ToBeVisibleAsync();
        await Says(verdict);
    }

    protected Task Warns(string text) => Expect(Page.GetByRole(AriaRole.Alert)).ToContainTextAsync(text);

    protected Task Says(string pattern) => Expect(Page.Locator("#verdict")).ToHaveTextAsync(new Regex(pattern));

    /// <summary>Waits until the page would ask before it is left, or would not. That trails what it shows.</summary>
    protected Task AsksBeforeLeaving(bool asks) =>
        Page.WaitForFunctionAsync(
            "asks => dispatchEvent(new Event('beforeunload', { cancelable: true })) !== asks",
            asks,
            new() { PollingInterval = 50 }
        );

    protected async Task Reload()
    {
        await AsksBeforeLeaving(false);
        await Page.ReloadAsync();
    }

    protected Task Press(string name) =>
        Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true }).ClickAsync();

    protected async Task Drop(string name, byte[] bytes) =>
        await Page.EvaluateAsync(
            """
            ([name, text]) => {
              const dataTransfer = new DataTransfer();
              dataTransfer.items.add(new File([Uint8Array.from(atob(text), sign => sign.charCodeAt(0))], name));
              document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
            }
            """,
            new[] { name, Convert.ToBase64String(bytes) }
        );

    protected async Task Drag(string tool, int x, int y, int toX, int toY)
    {
        await Page.Locator("#toolbar").GetByText(tool, new() { Exact = true }).ClickAsync();
        await Page.Mouse.MoveAsync(x, y);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(toX, toY, new() { Steps = 3 });
        await Page.Mouse.UpAsync();
    }

    /// <summary>Where a pixel of a picture of this size lies on the screen, while it is fitted to the view.</summary>
    protected async Task<(int X, int Y)> OnScreen(Picture picture, double x, double y)
    {
        await Page.EvaluateAsync("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))");
        LocatorBoundingBoxResult view = await Page.Locator("#viewport").BoundingBoxAsync();
        double zoom = Math.Min(4, Math.Min((view.Width - 32) / picture.Width, (view.Height - 32) / picture.Height));
        return (
            (int)Math.Round(view.X + (view.Width / 2) + ((x - (picture.Width / 2.0)) * zoom)),
            (int)Math.Round(view.Y + (view.Height / 2) + ((y - (picture.Height / 2.0)) * zoom))
        );
    }

    protected async Task Drag(string tool, Picture picture, Box box)
    {
        await Page.Locator("#toolbar").GetByText(tool, new() { Exact = true }).ClickAsync();
        ((int x, int y), (int toX, int toY)) = (
            await OnScreen(picture, box.X, box.Y),
            await OnScreen(picture, box.Right, box.Bottom)
        );
        await Drag(tool, x, y, toX, toY);
    }

    protected async Task<Picture> Result() =>
        Unsmear.Files.PictureFile.Read(await Download("Download the result")).Picture;

    protected async Task<string> Download(string button) =>
        await (await Page.RunAndWaitForDownloadAsync(() => Press(button))).PathAsync();

    protected async Task AssertCommandRepeatsDownload(string pattern)
    {
        await Press("Copy command");
        await Expect(Page.Locator("#copy")).ToHaveTextAsync("Copied");
        string command = await Page.EvaluateAsync<string>("navigator.clipboard.readText()");
        Assert.Matches(pattern, command);
        Running.Shell(Folder, command);
        string written = Assert.Single(
            Directory.GetFiles(Folder, "*.restored.*").Concat(Directory.GetFiles(Folder, "*.fused.*"))
        );
        Assert.Equal(File.ReadAllBytes(written), File.ReadAllBytes(await Download("Download the result")));
        File.Delete(written);
    }
}
