namespace Unsmear.Workbench;

/// <summary>The pictures that are open. Those unused for longest give way to new ones.</summary>
internal sealed class Shelf(long? pixelLimit) : IDisposable
{
    public const int MostPictures = 6;
    public const long UsualPixelLimit = 110_000_000;

    // Beyond this only the newest picture stays, with the one that is used beside it.
    private const long UsuallyHeld = 50_000_000;

    private readonly long mostPixels = pixelLimit ?? UsualPixelLimit;
    private readonly List<OpenPicture> pictures = [];
    private readonly Lock reading = new();

    /// <param name="name">The file's name.</param>
    /// <param name="bytes">Its contents.</param>
    /// <param name="beside">The id of a picture that is used with this one, and so must stay.</param>
    /// <param name="cancellation">Stops the work.</param>
    public OpenPicture Add(string name, MemoryStream bytes, string? beside, CancellationToken cancellation)
    {
        lock (reading)
        {
            Span<byte> all = bytes.GetBuffer().AsSpan(0, (int)bytes.Length);
            var clip = OpenClip.Of(name, all, mostPixels, cancellation);
            bytes.Position = 0;
            PictureFile contents = clip is null
                ? PictureFile.Read(bytes, name, new PixelBudget(mostPixels))
                : new PictureFile(clip.Frame(1, CancellationToken.None).Picture, clip.Clip.Depth);
            var picture = new OpenPicture(new NamedFile(name, contents, NamedFile.HashOf(all)), clip);
            lock (pictures)
            {
                pictures.Add(picture);
                while (
                    (pictures.Count > MostPictures || pictures.Sum(each => each.Pixels) > (pixelLimit ?? UsuallyHeld))
                    && pictures.Find(each => each != picture && each.Id != beside) is { } oldest
                )
                {
                    oldest.Clip?.Dispose();
                    pictures.Remove(oldest);
                }
            }

            return picture;
        }
    }

    public void Dispose()
    {
        lock (pictures)
        {
            pictures.ForEach(picture => picture.Clip?.Dispose());
        }
    }

    public OpenPicture Find(string id)
    {
        lock (pictures)
        {
            OpenPicture picture = pictures.Find(each => each.Id == id)
                ?? throw new UnsmearException("The picture was put away to save memory; open it again.");
            pictures.Remove(picture);
            pictures.Add(picture);
            return picture;
        }
    }
}
