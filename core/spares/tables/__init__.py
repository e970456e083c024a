"""The tables of the spares model, and a stock system's parts list read into them."""

from dataclasses import replace

from ...tables.inputs import field_table
from ..scenario import Scenario
from .columns import ON_DEMAND, part_columns
from .parts_list import HEADERS, join_parts_list, read_parts
from .today import TODAY

__all__ = ["ON_DEMAND", "PARTS", "TODAY", "join_parts_list"]

PARTS = replace(field_table(Scenario, "parts"), columns=part_columns, headers=HEADERS, read=read_parts)
