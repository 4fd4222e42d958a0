namespace Unsmear.Workbench;

/// <summary>
/// The files that are open. Their bytes lie in a private temporary folder until they are closed, and only those used
/// last are also held decoded.
/// </summary>
internal sealed class Shelf(long? pixelLimit) : IDisposable
{
    public const int MostFiles = 500;
    public const long UsualPixelLimit = 110_000_000;

    // Beyond these only the newest picture stays decoded, with those that are shown or used beside it.
    private const int MostDecoded = 6;
    private const long UsuallyHeld = 50_000_000;

    private readonly long mostPixels = pixelLimit ?? UsualPixelLimit;
    private readonly List<OpenPicture> files = [],
        decoded = [];
    private readonly Lock reading = new();
    private DirectoryInfo? folder;
    private string? shown;

    /// <summary>The files, in the order in which they came.</summary>
    public OpenPicture[] All
    {
        get
        {
            lock (files)
            {
                return [.. files];
            }
        }
    }

    /// <param name="name">The file's name.</param>
    /// <param name="bytes">Its contents.</param>
    /// <param name="beside">The id of a picture that is in use, and so must stay decoded.</param>
    /// <param name="cancellation">Stops the work.</param>
    public OpenPicture Add(string name, MemoryStream bytes, string? beside, CancellationToken cancellation)
    {
        lock (reading)
        {
            if (All.Length >= MostFiles)
            {
                throw new UnsmearException(ErrorCode.TooLarge, $"{MostFiles} files are open; close some first.");
            }

            FileErrors.Writing("the temporary folder", () => folder ??= Directory.CreateTempSubdirectory("unsmear-"));
            var picture = OpenPicture.Keep(
                name,
                bytes.GetBuffer().AsMemory(0, (int)bytes.Length),
                folder!.FullName,
                mostPixels,
                cancellation
            );
            lock (files)
            {
                files.Add(picture);
                return Used(picture, beside);
            }
        }
    }

    /// <summary>A file whose pixels are about to be needed. Others make room for them.</summary>
    public OpenPicture Find(string id, string? beside = null)
    {
        lock (files)
        {
            return Used(Listed(id), beside);
        }
    }

    /// <summary>The same for the file that the page shows. Its result stays until another is shown.</summary>
    public OpenPicture Show(string id)
    {
        lock (files)
        {
            return Find(shown = id);
        }
    }

    /// <summary>A file of which only what is known without its pixels is needed.</summary>
    public OpenPicture Listed(string id) =>
        Array.Find(All, each => each.Id == id) ?? throw new UnsmearException("The file is closed; open it again.");

    public void Close(string id)
    {
        OpenPicture picture = Listed(id);
        lock (files)
        {
            files.Remove(picture);
            decoded.Remove(picture);
        }

        picture.Dispose();
    }

    public void Dispose()
    {
        Array.ForEach(All, picture => picture.Dispose());
        OpenPicture.Remove(folder);
    }

    private OpenPicture Used(OpenPicture picture, string? beside)
    {
        decoded.Remove(picture);
        decoded.Add(picture);
        while (
            (decoded.Count > MostDecoded || decoded.Sum(each => each.Pixels) > (pixelLimit ?? UsuallyHeld))
            && decoded.Find(each => each != picture && each.Id != beside && each.Id != shown) is { } oldest
        )
        {
            oldest.ForgetPixels();
            decoded.Remove(oldest);
        }

        return picture;
    }
}
