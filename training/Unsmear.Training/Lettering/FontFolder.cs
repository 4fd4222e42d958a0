using SkiaSharp;

namespace Unsmear.Training.Lettering;

/// <summary>
/// The fonts under a folder. Each folder within it is drawn equally often, however many styles it has.
/// </summary>
internal sealed class FontFolder
{
    private readonly SKTypeface[][] families;

    public FontFolder(string folder)
    {
        string[] files = Directory.Exists(folder)
            ? Directory.GetFiles(folder, "*.?t?", SearchOption.AllDirectories)
            : [];
        families =
        [
            .. files
                .Order(StringComparer.Ordinal)
                .GroupBy(Path.GetDirectoryName)
                .Select(family =>
                    family.Select(file => SKTypeface.FromFile(file)).Where(face => Has(face, "A7g")).ToArray()
                )
                .Where(family => family.Length > 0),
        ];
        if (families.Length == 0)
        {
            throw new UnsmearException($"{folder} is not a folder with fonts in it.");
        }

        Ideographic = families.SelectMany(family => family).FirstOrDefault(face => Has(face, "\u4e00"));
    }

    /// <summary>A font with Chinese, Japanese and Korean signs, if there is one.</summary>
    public SKTypeface? Ideographic { get; }

    /// <summary>Any font, but seldom a slanted one.</summary>
    public SKTypeface Any(Random random)
    {
        SKTypeface[] family = families[random.Next(families.Length)];
        SKTypeface face = family[random.Next(family.Length)];
        return face.IsItalic && random.Chance(0.85) ? Any(random) : face;
    }

    /// <summary>Mostly an upright font of middling weight and without serifs, as plates have.</summary>
    public SKTypeface Plain(Random random)
    {
        SKTypeface face = Any(random);
        bool isOrnate =
            face.IsItalic
            || face.FontWeight is < 300 or > 700
            || face.FamilyName.Contains("Serif", StringComparison.Ordinal);
        return isOrnate && random.Chance(0.85) ? Plain(random) : face;
    }

    private static bool Has(SKTypeface? face, string signs)
    {
        using SKFont? font = face is null ? null : new SKFont(face);
        return font?.ContainsGlyphs(signs) == true;
    }
}
