using Microsoft.AspNetCore.Routing;

namespace Unsmear.Workbench;

/// <summary>
/// Keeps the page's work between reloads, in memory alone. Only the page that asked for it last may change it, so that
/// an older tab cannot undo what a newer one did.
/// </summary>
internal sealed class CaseRoutes(Shelf shelf)
{
    private readonly Lock gate = new();
    private string? kept;
    private int holder;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapPost("/api/case/take", context => context.Say(writer =>
            {
                lock (gate)
                {
                    writer.WriteNumber("holder", ++holder);
                    writer.WriteString("kept", kept);
                }

                JsonFields.WriteList(writer, "pictures", shelf.All, (each, picture) => picture.Describe(each));
            }));
        routes.MapPut("/api/case", KeepAsync);
        routes.MapPost("/api/case/read", ReadAsync);
        routes.MapDelete(PictureRoutes.Picture, context =>
        {
            CheckHolder(context);
            shelf.Close(PictureRoutes.IdOf(context));
            return context.Say(_ => { });
        });
    }

    private static async Task ReadAsync(HttpContext context)
    {
        using MemoryStream bytes = await context.BytesAsync();
        await context.Say(writer => CaseFile.CheckAndWrite(bytes.ToArray(), writer));
    }

    private async Task KeepAsync(HttpContext context)
    {
        string text = await context.BodyAsync();
        lock (gate)
        {
            CheckHolder(context);
            kept = text;
        }

        await context.Say(_ => { });
    }

    private void CheckHolder(HttpContext context)
    {
        if (View.WholeOf(context.Request.Query["holder"], "holder", 0) != holder)
        {
            throw new UnsmearException(
                holder == 0
                    ? "The server was restarted. Save the case, reload, and open the case with its files."
                    : "The work is now open in another tab, so what you do here is not kept. Reload to take it back."
            );
        }
    }
}
