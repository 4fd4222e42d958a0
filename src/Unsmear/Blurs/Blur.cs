namespace Unsmear;

/// <summary>The kinds of blur, from the simplest up.</summary>
public enum BlurKind
{
    /// <summary>The picture is sharp.</summary>
    None,

    /// <summary>A straight smear at a steady speed.</summary>
    Line,

    /// <summary>A lens out of focus.</summary>
    Defocus,

    /// <summary>A bent or uneven trail, the same all over the picture.</summary>
    Path,

    /// <summary>A straight smear that differs across the picture.</summary>
    Varying,

    /// <summary>Moving things over a sharp background.</summary>
    Objects,
}

/// <summary>What happened to the picture. Every blur is immutable and can be saved as JSON.</summary>
public abstract record Blur
{
    private protected Blur() { }

    /// <summary>The blur of a sharp picture.</summary>
    public static Blur None { get; } = new NoBlur();

    /// <summary>Which kind of blur this is.</summary>
    public abstract BlurKind Kind { get; }

    /// <summary>Whether the blur leaves every pixel as it was.</summary>
    internal virtual bool ChangesNothing => false;

    /// <summary>The straight smear that is most like this blur.</summary>
    internal virtual Blurs.Smear Typical => default;

    /// <summary>How the mixer used it, if it was found and in doubt; null for a blur that is obeyed.</summary>
    internal Blurs.MixSettings? Mixed { get; init; }

    /// <summary>
    /// The same blur, to be removed in full. One that was found and is in doubt is otherwise removed only where that
    /// helps, also when it is stated again.
    /// </summary>
    public Blur Obeyed() => Mixed is null ? this : this with { Mixed = null };

    /// <summary>Whether both are of one type; each type compares its own values too.</summary>
    public virtual bool Equals(Blur? other) => other?.GetType() == GetType();

    /// <inheritdoc/>
    public override int GetHashCode() => (int)Kind;

    /// <summary>The blur in a few plain words.</summary>
    public abstract string Describe();

    /// <summary>Throws if the blur cannot apply to a picture of this size.</summary>
    internal virtual void CheckFits(Box picture) { }

    private protected static void CheckSize(string what, int width, int height, Box picture)
    {
        if ((width, height) != (picture.Width, picture.Height))
        {
            throw new UnsmearException(
                ErrorCode.Mismatch,
                $"The {what} {width}x{height}, but the picture is {picture.Width}x{picture.Height}."
            );
        }
    }

    private sealed record NoBlur : Blur
    {
        public override BlurKind Kind => BlurKind.None;

        internal override bool ChangesNothing => true;

        public override string Describe() => "no blur";
    }
}
