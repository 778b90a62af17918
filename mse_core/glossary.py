"""Every technical term that the pages use, in one line each."""

GLOSSARY = {
    "decision rule": "An agreed recipe that turns monitoring data into next year's catch limit.",
    "quota": "The most that may be caught in a year; also called the TAC.",
    "catch rate": "Catch for each unit of effort (CPUE), such as a potlift. It tracks the stock.",
    "future": "One simulated run of the fishery, with its own luck. All rules meet the same ones.",
    "scenario": "One set of assumptions about the stock and the fishery.",
    "m": "The least you could accept. A rule that falls short of it is ruled out.",
    "l": "What would be enough. Doing better than this earns a rule nothing more.",
    "weight": "How much an objective matters against the others. At 0, only its minimum counts.",
    "index": "An objective put on a scale from 0 to 1, with 1 best.",
    "utility": "A rule's overall score by your preferences. Higher is better.",
    "part-utility": "A rule's score on one objective: 0 at the least you accept, 1 at enough.",
    "conditional utility": "Utility for rules within the risk limit, and nothing for the others.",
    "frontier": "The rules that no other beats on both counts. Along it, a gain costs something.",
    "risk limit": "Rules that go beyond it are ruled out, however well they score otherwise.",
    "simulation error": "How much a figure would move if we simulated a new set of futures.",
    "profile": "The best score to be had at each value of one setting.",
    "shortlist": "The few rules that you have set aside to compare.",
    "method": "How the objectives are combined into one score.",
}
