using Unsmear.Training.Lettering;
using Unsmear.Training.Scenery;

namespace Unsmear.Trainer;

/// <summary>What scenes are made from. Only the models for text need the fonts.</summary>
internal sealed record TrainingData(PhotoFolder Photos, string FontFolder)
{
    public FontFolder Fonts => field ??= new FontFolder(FontFolder);
}
