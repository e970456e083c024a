"""What the model assumes of a scenario, and when not to trust it."""

from ..scenario import Scenario


def assumptions(scenario: Scenario) -> tuple[str, ...]:
    after_failure = {row.after_failure for row in scenario.components}
    lines = [
        (True, "Components fail independently, and each failure stops the whole plant for its breakdown time."),
        ("old" in after_failure, "A part that is mended after a breakdown is as worn as it was."),
        (
            "new" in after_failure,
            "A part that is replaced after a breakdown is new, and its next planned replacement keeps its date.",
        ),
        (True, "Planned work is done only at the end of a period, and at most one job a component."),
        (scenario.crews == 1, "One crew does a stop's jobs one after another."),
        (
            scenario.crews > 1,
            "The crews share a stop's work evenly, and any can do any job. No stop is shorter than its longest job.",
        ),
        (
            True,
            "A service or repair takes away a fixed share of a component's age. A replacement takes away all of it.",
        ),
        (True, "The budget limits the expected cost. Money is not discounted."),
        (
            scenario.counts_wear,
            "Wear left at the end is priced: a part halfway through its best interval owes half a replacement.",
        ),
    ]
    return tuple(words for applies, words in lines if applies)


def cautions(scenario: Scenario) -> tuple[str, ...]:
    lines = [
        (
            not scenario.counts_wear,
            "Nothing is charged for wear left at the end, so the plan coasts through its last periods. Plan further "
            "ahead than you mean to carry out, or make the lowest cost your goal and price the wear left.",
        ),
        (True, "Shapes and lives fitted to a handful of failures are rough. See what matters most before you commit."),
        (
            not scenario.stop_downtime_cost,
            "The hours of a planned stop cost nothing here. If output is lost in them, give them a price.",
        ),
        (
            scenario.crews > 1,
            "A job cannot really pass from crew to crew, so a stop can last longer than is priced: each stop's chart "
            "gives both lengths. Jobs that must wait for one another, or that need one trade, lengthen it further.",
        ),
        (scenario.start_date is not None, "Dates count running time only: a stop does not push the later ones back."),
        (True, "If breakdowns take up much of a period, the model overstates them: a standing plant does not wear."),
    ]
    return tuple(words for applies, words in lines if applies)
