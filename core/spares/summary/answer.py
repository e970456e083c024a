"""A plan in words."""

from ...base.results import Result
from ...base.units import period_noun
from ...base.words import count, duration, money, percent
from ..evaluation.evaluate import price_plan, stocks_of
from ..evaluation.stocks import Policy
from ..scenario import Plan, Scenario
from ..tables import ON_DEMAND


def counted(standbys: int, spares: int) -> tuple[str, str]:
    return count(standbys, "standby") if standbys else "no standby", count(spares, "spare") if spares else "no spares"


def stock_words(standbys: int, spares: int, option: str | None = None) -> str:
    """“3 standbys and 2 spares”."""
    return " and ".join(counted(standbys, spares)) + (f" of grade “{option}”" if option else "")


def policy_words(scenario: Scenario, stock: Policy) -> str:
    """As `stock_words`, or “min 3, max 8” where parts are reordered."""
    option = scenario.parts[stock.row].option
    if not scenario.reorders:
        return stock_words(stock.standbys, stock.spares, option)
    least = stock.spares - stock.order_quantity
    words = [ON_DEMAND if least < 0 else f"min {least:,}", f"max {stock.spares:,}" if stock.spares else ""]
    words += [count(stock.standbys, "standby") if stock.standbys else "", f"grade “{option}”" if option else ""]
    return ", ".join(filter(None, words))


def over_horizon(scenario: Scenario) -> str:
    """“a year”, or “over 180 days”."""
    noun = period_noun(scenario.horizon, scenario.time_unit)
    return f"over {duration(scenario.horizon, scenario.time_unit)}" if noun in ("period", "hour") else f"a {noun}"


def _reorder_answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    stocks, figures, each = stocks_of(scenario, result.plan), result.figures, over_horizon(scenario)
    purchase, overstock, cost = (money(figures[name], scenario.currency) for name in ("purchase", "overstock", "cost"))
    buying = f"Buy for {purchase} now" if figures["purchase"] else "Buy nothing now"
    then = f"{buying}; {overstock} is tied up in stock that you do not need." if figures["overstock"] else f"{buying}."
    if len(stocks) == 1:
        action = f"Set this part to {policy_words(scenario, stocks[0])}"
    else:
        action = f"Stock {sum(stock.spares > 0 for stock in stocks):,} of {count(len(stocks), 'part')}"
    if scenario.plan is None:
        filled = f"{percent(figures['overall_fill_rate'])} of requests are then met from the shelf"
        return f"{action}: {filled}, at a total cost of {cost} {each}. {then}"
    changed = sum(new != old for new, old in zip(stocks, stocks_of(scenario, scenario.plan), strict=True))
    if not changed:
        return f"Keep today's min and max: none are better. {then}"
    if len(stocks) > 1:
        action = f"Change the min and max of {changed:,} of {count(len(stocks), 'part')}"
    saving = float(price_plan(scenario, scenario.plan).cost.sum()) - figures["cost"]
    amount = f"{money(abs(saving), scenario.currency)} {each}"
    return f"{action}, {f'to save {amount}' if saving >= 0 else f'for {amount} more than today'}. {then}"


def answer(scenario: Scenario, result: Result[Plan]) -> str:
    assert result.plan is not None
    if scenario.reorders:
        return _reorder_answer(scenario, result)
    stock, figures = result.plan.stock, result.figures
    standbys, spares = counted(sum(each.standbys for each in stock), sum(each.spares for each in stock))
    action = f"Install {standbys} and stock {spares}"
    cost = money(figures.get("exact_cost", figures["cost"]), scenario.currency)
    costs = f"{'That really costs' if 'exact_cost' in figures else 'Expect a total cost of'} {cost}"
    if len(stock) > 1:
        purchase = money(figures["purchase"], scenario.currency)
        buying = f"buying for {purchase}" if figures["purchase"] else "at no purchase cost"
        return f"{action} across {count(len(stock), 'part')}, {buying}. {costs}, lost production included."
    grade = f", using grade “{stock[0].option}”" if len(scenario.parts) > 1 and stock[0].option else ""
    return f"{action}{grade}. {costs}, and the chance of running out is {percent(figures['highest_stockout'])}."


def decisions(scenario: Scenario, plan: Plan) -> dict[str, str]:
    return {scenario.parts[stock.row].name: policy_words(scenario, stock) for stock in stocks_of(scenario, plan)}
