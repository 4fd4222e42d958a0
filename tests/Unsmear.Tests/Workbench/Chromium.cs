using Microsoft.Playwright;
using Unsmear.Tests.Cli;
using Unsmear.Tests.Workbench;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace Unsmear.Tests.Workbench;

/// <summary>One browser for all tests, which starts when the first needs it.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private static readonly Lazy<Task<(IPlaywright Driver, IBrowser Browser)>> Started = new(async () =>
    {
        IPlaywright driver = await Playwright.CreateAsync();
        return (
            driver,
            await driver.Chromium.LaunchAsync(
                new() { ExecutablePath = Running.Find("chromium"), Args = ["--disable-quic"] }
            )
        );
    });

    public static async Task<IBrowser> Shared()
    {
        Running.Find("chromium");
        return (await Started.Value).Browser;
    }

    public async ValueTask DisposeAsync()
    {
        if (Started.IsValueCreated)
        {
            (IPlaywright driver, IBrowser browser) = await Started.Value;
            await browser.DisposeAsync();
            driver.Dispose();
        }
    }
}
