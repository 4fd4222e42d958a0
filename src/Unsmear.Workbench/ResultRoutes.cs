using System.Globalization;
using System.Text;
using Microsoft.AspNetCore.Routing;

namespace Unsmear.Workbench;

/// <summary>The routes of a file's latest result: what the page shows of it, and what can be taken away.</summary>
internal sealed class ResultRoutes(Shelf shelf)
{
    private const string Result = PictureRoutes.Picture + "/results/{number}";

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.MapGet(Result + "/view", context =>
            context.Tile(() => View.Of(context.Request).Of(Latest(context).After, Latest(context).Source.Before))
        );
        routes.MapGet(Result + "/lengths", context =>
            context.Tile(() => Illustrations.Lengths(Latest(context).Estimate.Blur, Latest(context).Source.Before).Map)
        );
        MapDrawing("kernel", (outcome, _) => Illustrations.Kernel(outcome.Estimate.Blur));
        MapDrawing("spectrum", (outcome, _) =>
            Illustrations.SpectrumWithZeros(outcome.Source.Before.Picture, outcome.Estimate.Blur)
        );
        MapDrawing("tracked", (outcome, request) =>
            (outcome as FusedOutcome)?.Tracked(View.WholeOf(request.Query["frame"], "frame", 1))
            ?? throw new UnsmearException("Nothing was tracked in this frame.")
        );
        MapDownload("file", outcome => (outcome.ResultName, outcome.ResultBytes()));
        MapDownload("blur", outcome => (outcome.BlurName, outcome.BlurBytes()));
        MapDownload("mask", outcome =>
            (outcome.MaskName, outcome.MaskBytes() ?? throw new UnsmearException("No mask was painted."))
        );
        routes.MapMethods(Result + "/report", ["GET", "POST"], ReportAsync);
        routes.MapGet(Result + "/runners-up", RunnersUpAsync);
        routes.MapGet(Result + "/close-up", context => context.Send("image/png", () => CloseUpBytes(context)));

        void MapDrawing(string name, Func<Outcome, HttpRequest, Picture> draw) =>
            routes.MapGet($"{Result}/{name}", context => context.Draw(() => draw(Latest(context), context.Request)));

        void MapDownload(string name, Func<Outcome, (string, byte[])> make) =>
            routes.MapGet($"{Result}/{name}", context => context.Download(() => make(Latest(context))));
    }

    private Outcome Latest(HttpContext context) =>
        shelf.Listed(PictureRoutes.IdOf(context)).Latest is { } outcome
        && $"{outcome.Source.Number}".Equals(context.Request.RouteValues["number"])
            ? outcome
            : throw new UnsmearException("A newer result has replaced this one.");

    private CloseUp CloseUpOf(HttpContext context) => Latest(context).CloseUpOf(View.Of(context.Request));

    private async Task RunnersUpAsync(HttpContext context)
    {
        Blur[] blurs = await context.Briefly(() => CloseUpOf(context).Blurs(context.RequestAborted));
        await context.Say(writer => JsonFields.WriteList(writer, "blurs", blurs, BlurJson.WriteFields));
    }

    private byte[] CloseUpBytes(HttpContext context)
    {
        IQueryCollection query = context.Request.Query;
        Picture crop = new Levels(Number("black"), Number("white")).Of(
            CloseUpOf(context).At(View.WholeOf(query["place"], "place", 0), context.RequestAborted)
        );
        using var bytes = new MemoryStream();
        new PictureFile(crop, Latest(context).Source.File.Contents.Depth).Write(bytes, PictureFormat.Png);
        return bytes.ToArray();

        double Number(string name) =>
            double.TryParse(query[name], CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
    }

    private async Task ReportAsync(HttpContext context)
    {
        CaseNotes notes = JsonLine.Read(await context.BodyAsync() is [_, ..] json ? json : "{}", "The notes", fields =>
        {
            return new CaseNotes(Text("case"), Text("examiner"), Text("notes"));

            string? Text(string name) => fields.Has(name) ? fields.Text(name) : null;
        });
        await context.Download(() =>
            (Latest(context).ReportName, Encoding.UTF8.GetBytes(Latest(context).Report(notes)))
        );
    }
}
