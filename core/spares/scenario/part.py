"""One row of the table of parts."""

from typing import Annotated

from pydantic import AfterValidator

from ...base.fields import FRACTION, MONEY, TIME, Name, declare
from ...base.records import Record

MOST_UNITS = 100_000

BOUGHT_ONCE = ("supply", "none")
REORDERED = ("supply", "reordered")

Words = Annotated[str | None, AfterValidator(lambda text: text or None)]

NAMES = ("part name", "item", "component", "spare part", "equipment", "description", "part number", "material")
GRADES = ("quality", "quality grade", "variant")


class Part(Record):
    name: Name = declare("Part", "Rows with the same name are grades of one part.", aliases=NAMES)
    description: Words = declare(
        "Description",
        "Shown beside a part number. It changes nothing.",
        None,
        rare=True,
        when=REORDERED,
        max_length=200,
    )
    option: Words = declare(
        "Grade",
        "Only for a part that comes in several qualities: give each a row, and the best one is chosen.",
        None,
        rare=True,
        aliases=GRADES,
        max_length=200,
    )
    machines: int = declare(
        "Machines",
        "How many machines each run one such unit, and share its stock. The failure rate is that of one of them.",
        1,
        aliases=("number of machines", "installed", "units installed", "population"),
        when=REORDERED,
        ge=1,
        le=MOST_UNITS,
    )
    failure_rate: float = declare(
        "Failure rate",
        "Failures of one running unit per unit of running time: 1 divided by its mean time between failures.",
        unit=f"per {TIME}",
        aliases=("rate", "lambda", "λ", "failures"),
        ge=0,
    )
    price: float = declare(
        "Price",
        "Of one unit, as a standby or as a spare.",
        unit=MONEY,
        aliases=("unit price", "unit cost", "purchase price", "cost"),
        ge=0,
    )
    lead_time: float | None = declare(
        "Lead time",
        "From placing an order, or sending a unit for repair, until it is on the shelf.",
        None,
        unit=TIME,
        aliases=("delivery time", "planned delivery time", "planned deliv time", "PLIFZ", "LT", "turnaround time"),
        when=REORDERED,
        ge=0,
    )
    downtime_cost: float | None = declare(
        "Downtime cost",
        "The production lost while one machine stands for want of this part.",
        None,
        unit=f"{MONEY} per {TIME}",
        aliases=("lost production", "lost production cost", "cost of downtime"),
        ge=0,
    )
    order_cost: float | None = declare(
        "Cost of an order",
        "Of placing and receiving one order, whatever its size: paperwork and freight.",
        None,
        unit=MONEY,
        aliases=("ordering cost", "cost per order"),
        when=REORDERED,
        ge=0,
    )
    repair_cost: float | None = declare(
        "Repair cost",
        "Only for a part that is sent for repair, and comes back after the lead time. Empty if you buy a new one.",
        None,
        unit=MONEY,
        aliases=("repair price",),
        when=REORDERED,
        ge=0,
    )
    holding_cost: float = declare(
        "Holding cost",
        "Of keeping one spare in the warehouse for the whole horizon, beyond any carrying rate.",
        0.0,
        unit=MONEY,
        aliases=("storage cost", "carrying cost"),
        ge=0,
    )
    maintenance_cost: float = declare(
        "Maintenance stop cost",
        "Of stopping for preventive work within the horizon. It is paid only if there is no standby to take over.",
        0.0,
        unit=MONEY,
        ge=0,
    )
    switch_time: float = declare(
        "Time to switch to a standby",
        "The machine stands for this long before an installed standby takes over.",
        0.0,
        unit=TIME,
        aliases=("switchover time", "switching time"),
        ge=0,
    )
    swap_time: float = declare(
        "Time to fit a spare",
        "The machine stands for this long while a spare is fetched and fitted.",
        0.0,
        unit=TIME,
        aliases=("replacement time", "fitting time", "MTTR"),
        ge=0,
    )
    max_standbys: int | None = declare(
        "Most standbys",
        "How many standbys there is room to install. 0 if the part cannot have one; empty for no limit.",
        0,
        aliases=("maximum standbys",),
        ge=0,
        le=MOST_UNITS,
    )
    max_spares: int | None = declare(
        "Most spares",
        "The most that you would keep in the warehouse. Empty for no limit.",
        None,
        aliases=("maximum spares", "max stock"),
        ge=0,
        le=MOST_UNITS,
    )
    space: float = declare(
        "Space per spare",
        "In the unit of the warehouse capacity, such as shelf places. Standbys take none.",
        1.0,
        rare=True,
        aliases=("volume",),
        ge=0,
    )
    on_hand: int = declare(
        "Already owned",
        "Standbys and spares that you have and need not buy. The running unit does not count.",
        0,
        rare=True,
        aliases=("in stock", "quantity on hand", "qty on hand"),
        ge=0,
        le=MOST_UNITS,
    )
    max_stockout: float | None = declare(
        "Allowed chance of running out",
        "The highest chance that you accept of the last unit failing within the horizon. Empty for no limit.",
        None,
        unit=FRACTION,
        rare=True,
        when=BOUGHT_ONCE,
        ge=0,
        le=1,
    )
    min_fill_rate: float | None = declare(
        "Least fill rate",
        "The share of requests that must be met from the shelf at once. Empty lets the costs decide.",
        None,
        unit=FRACTION,
        rare=True,
        aliases=("target fill rate", "minimum fill rate", "service level"),
        when=REORDERED,
        ge=0,
        le=1,
    )
    lumpy: bool = declare(
        "Used in bursts",
        "Set where monthly usage varies far more than chance explains. It changes no figure: the answer warns of it.",
        False,
        rare=True,
        when=REORDERED,
    )

    @property
    def title(self) -> str:
        return f"{self.name} ({self.option})" if self.option else self.name
