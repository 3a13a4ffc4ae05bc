namespace NanoLoc.Studies;

/// <summary>Reads the <c>[stop]</c> section.</summary>
internal static class StopReader
{
    public static (Stop Rule, int? MaxSteps) Read(Section section)
    {
        section.Allow("photons", "steps", "time", "std", "when", "max_steps");
        var rules = section.Settings.Select(Rule).OfType<Stop>().ToList();
        if (rules.Count == 0)
            throw section.Error("[stop] needs one at least of photons, steps, time and std.");
        var all = section.Find("when")?.Choice("any", "all") == "all";
        return (rules.Aggregate((first, second) => all ? first & second : first | second), section.Find("max_steps")?.Int);
    }

    public static Stop? Rule(Setting setting) => setting.Key switch
    {
        "photons" => Stop.Photons(setting.Long),
        "steps" => Stop.Steps(setting.Int),
        "time" => Stop.Time(setting.Number),
        "std" => Stop.Std(setting.Number),
        _ => null,
    };
}
