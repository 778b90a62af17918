"""Every technical term that the pages use, in one line each."""

from mse_core.text.language import mark

GLOSSARY = {
    mark("decision rule"): mark(
        "An agreed recipe that turns monitoring data into next year's catch limit."
    ),
    mark("quota"): mark("The most that may be caught in a year; also called the TAC."),
    mark("catch rate"): mark(
        "Catch for each unit of effort (CPUE), such as a potlift. It tracks the stock."
    ),
    mark("future"): mark(
        "One simulated run of the fishery, with its own luck. All rules meet the same ones."
    ),
    mark("scenario"): mark("One set of assumptions about the stock and the fishery."),
    "m": mark("The least you could accept. A rule that falls short of it is ruled out."),
    "l": mark("What would be enough. Doing better than this earns a rule nothing more."),
    mark("weight"): mark(
        "How much an objective matters against the others. At 0, only its minimum counts."
    ),
    mark("index"): mark("An objective put on a scale from 0 to 1, with 1 best."),
    mark("utility"): mark("A rule's overall score by your preferences. Higher is better."),
    mark("part-utility"): mark(
        "A rule's score on one objective: 0 at the least you accept, 1 at enough."
    ),
    mark("conditional utility"): mark(
        "Utility for rules within the risk limit, and nothing for the others."
    ),
    mark("frontier"): mark(
        "The rules that no other beats on both counts. Along it, a gain costs something."
    ),
    mark("risk limit"): mark(
        "Rules beyond it are out. To use risk only as a limit, give it no weight."
    ),
    mark("simulation error"): mark(
        "How much a figure would move if we simulated a new set of futures."
    ),
    mark("if unlucky"): mark("In 1 future in 20, it is this or less."),
    mark("near-copies"): mark("Rules whose outcomes are almost the same as this one's."),
    mark("grid"): mark("The settings that were tried. Beyond its edge there may be a better rule."),
    mark("too close to call"): mark(
        "They score so nearly alike that luck could swap them. Either would do."
    ),
    mark("profile"): mark("The best score to be had at each value of one setting."),
    mark("shortlist"): mark("The few rules that you have set aside to compare."),
    mark("no fishing"): mark(
        "A quota of zero from the rule's first year on. Any illegal catch continues."
    ),
    mark("regret"): mark(
        "How far a rule falls short of the best rule for a scenario, in its worst such case."
    ),
    mark("screening"): mark(
        "Test each future against pass marks, and count how often a rule passes them all."
    ),
    mark("chance of being best"): mark(
        "How often a rule comes first when we reshuffle the simulated futures."
    ),
    mark("biomass"): mark(
        "The total weight of the stock, or of the part that can be caught or can breed."
    ),
    mark("middle future"): mark("The median: half of the futures turn out better, and half worse."),
    mark("MSY"): mark(
        "Maximum sustainable yield: the largest catch that a stock can give year after year."
    ),
    mark("vulnerable biomass"): mark(
        "The part of the stock that is large enough to be caught and kept."
    ),
    mark("pre-recruit"): mark(
        "An animal just under legal size. Their number foretells the coming catches."
    ),
    mark("recruitment"): mark("The young animals that join the stock each year."),
}
