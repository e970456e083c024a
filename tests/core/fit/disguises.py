"""Logs with known answers, disguised: other headers and words, another order, and columns that only mislead.

Some headers and words here are unknown to the reader on purpose. It may ask about those, but not get them wrong.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.base.problems import InputError
from core.fit.fitting import fit_log
from core.fit.kinds import Settings, UnsaidError
from core.tables.options import Ambiguous, ReadOptions

HEADERS = {
    "date": "Date|Reported|Created On|REPORTDATE|ERDAT|Malfunct. start|Notif.date|raised_date|EventTime|Datum|Fecha"
    "|Date de la demande|Data abertura|WO Date|timestamp|Logged at|Meldedatum|Failure Date|Day|Päivä",
    "unit": "Asset|Equipment|ASSETNUM|EQUNR|Machine No.|machineID|equipment_tag|Unit|Anlage|Equipo|Équipement|Tag"
    "|Vehicle|Technical object|Functional Loc.|Máquina|turbine_id|Asset Name|Plant item",
    "component": "Component|Part|comp|Bauteil|Sub-assembly|Object part|Composant|Componente|Subsystem|Part name|Organe",
    "status": "Order Type|WORKTYPE|AUART|Type|wo_type|Maintenance Type|Category|Auftragsart|Tipo de mantenimiento"
    "|Type d'intervention|Activity|Event|Job class|MaintActivType|Notifictn Type|Kind of work",
    "repair_time": "Downtime (h)|downtime_hours|Repair time|Breakdown dur.|Ausfalldauer|Hours down|Horas de parada|TTR",
    "age": "Age|hours|Time|Operating hours|TTF|Lifetime (h)|Betriebsstunden|cycles|Age at removal|km|Durée de vie",
    "failed": "Status|failed|Event|State|Outcome|Failure|Result|Ausfall|F/S",
    "count": "count|Qty|n|Number of units|Frequency|Anzahl",
    "entry": "entry|Entry age|Age at entry|Observed from|Truncation|Age at start|Eintrittsalter",
    "low": "lower|Last OK|Left|Lower bound|From|Last inspection passed",
    "found": "upper|Found failed|Right|Upper bound|To|Detected at",
}
OPAQUE = ("F17", "Feld 3", "ZZKZ1", "Spalte7", "attr_04", "Sarake", "Col B")
ORDER_TYPES = [
    ("Breakdown", "Planned replacement", "Inspection"),
    ("CM", "Replacement", "PM"),
    ("Corrective", "Renewal", "Preventive"),
    ("EMERGENCY", "REPLACE", "ROUTINE"),
    ("Störung", "Austausch", "Wartung"),
    ("Correctivo", "Sustitución", "Preventivo"),
    ("Curatif", "Remplacement", "Préventif"),
    ("Corretiva", "Troca", "Preventiva"),
    ("Unplanned repair", "Scheduled replacement", "Lubrication"),
]
CODES = [("PM01", "PM03", "PM02"), ("ZB", "ZR", "ZI"), ("10", "30", "20"), ("Vika", "Vaihto", "Huolto")]
LIFE_WORDS = [("F", "S"), ("failed", "running"), ("1", "0"), ("Failure", "Suspension"), ("Failed", "Censored")]
MACHINES = ["P-10{}", "Pump {}", "{}", "FIL0{}", "Truck #{}"]
PARTS = [("Seal", "Bearing"), ("comp1", "comp2"), ("Dichtung", "Lager"), ("Tiiviste", "Laakeri"), ("Rotor", "Stator")]
DATE_FORMS = ["%Y-%m-%d %H:%M", "%d.%m.%Y %H:%M", "%m/%d/%Y %I:%M %p", "%d/%m/%y %H:%M", "%d-%b-%Y %H:%M", "split"]
PROSE = [
    "Leak at the flange, tightened",
    "Checked and found OK",
    "Bearing failed, replaced it",
    "Operator reports noise",
    "Waiting for parts",
    "Duplicate key cut for the panel",
    "As per plan",
]
DECOYS = {
    "flag": "System Condition|Safety|Warranty|DOWNTIME|Machine stopped|Unit down|ISTASK|Rework|Shutdown"
    "|Asset critical|Flag|Planned|Part in stock|X1",
    "one value": "Plant|MajorSystem|Site|Company Code|Currency|Asset class|Status|Source system|Fleet|Unit of measure"
    "|Component group|Record type",
    "row number": "No|ID|Row|#|Item|index|Line|Serial|Number|Record|Order|Count",
    "text": "Description|Short text|Comments|Long Text|Remarks|Problem|Action taken|Work done|Notes|Fault text",
    "date": "Due date|Changed on|STATUSDATE|Exported|Warranty end|Closed|Target finish|Next inspection|Invoice date"
    "|Basic fin. date|Last update|D2",
    "cost": "Cost|Total act.costs|Labour cost|Material|ACTTOTALCOST|Amount|Repair cost|Downtime cost|Unit price|Kosten",
    "category": "Priority|Shift|Technician|Main WorkCtr|Cost Center|Crew|Planner group|Criticality",
}


@dataclass
class Disguised:
    kind: str
    content: bytes
    plain: bytes
    """The same log under the plainest headers, with nothing else."""
    columns: dict
    meanings: dict
    dates: str | None
    failures: int


def _pick(dice, choices):
    choices = choices.split("|") if isinstance(choices, str) else choices
    return choices[dice.integers(len(choices))]


def _orders(dice):
    machine, parts = _pick(dice, MACHINES), _pick(dice, PARTS)[: dice.integers(1, 3)]
    typed, rows = dice.random() < 0.85, []
    for unit in range(1, dice.integers(3, 6)):
        for part in parts:
            days = np.cumsum(90 * dice.weibull(dice.uniform(1, 2.5), 12)) + 1
            types = dice.choice(3, len(days), p=[0.6, 0.15, 0.25]) * typed
            rows += [(day, machine.format(unit), part, kind) for day, kind in zip(days, types, strict=True)]
    log = pd.DataFrame(sorted(rows), columns=["date", "unit", "component", "status"])
    log["date"] = (pd.Timestamp("2021-01-01") + pd.to_timedelta(log["date"], "D")).dt.round("min")
    log["repair_time"] = dice.gamma(2, 3, len(log)).round(1) + 0.5
    # The time before the log's first row is not known, so a failure there does not count.
    failures = int((log["status"][1:] == 0).sum())
    return log.drop(columns=["component"] * (len(parts) == 1) + ["status"] * (not typed)), failures


def _lives(dice):
    lives, ends = 1000 * dice.weibull(dice.uniform(1, 3), 50) + 5, dice.uniform(500, 2000, 50)
    ages, failed = np.minimum(lives, ends).round(), lives < ends
    log, form = pd.DataFrame({"age": ages, "failed": 1 - failed}), dice.integers(4)
    if form == 1:
        log["count"] = dice.integers(1, 6, 50)
    elif form == 2:
        log["entry"] = (ages * dice.uniform(0, 0.8, 50)).round()
    elif form == 3:
        low = np.where(failed, ages // 250 * 250, ages)
        log = pd.DataFrame({"low": low, "found": np.where(failed, low + 250, np.nan), "failed": 1 - failed})
    return log, int((failed * log.get("count", 1)).sum())


def _decoy(dice, sort, header, log):
    size = len(log)
    if sort == "flag":
        return dice.choice(_pick(dice, [["0", "1"], ["Y", "N"], ["X", ""], ["TRUE", "FALSE"]]), size)
    if sort == "one value":
        return "Closed" if header == "Status" else _pick(dice, "1000|North|A|Engine|EUR")
    if sort == "row number":
        return np.arange(size) + (1 if header == "Count" else _pick(dice, [0, 1, 40001]))
    if sort == "text":
        return [f"{_pick(dice, PROSE)}{_pick(dice, ['', '', f' ({row})'])}" for row in range(size)]
    if sort == "date":
        near = log["date"] if "date" in log and dice.random() < 0.6 else pd.Timestamp("2024-03-15")
        return pd.Series(near + pd.to_timedelta(dice.integers(0, _pick(dice, [1, 20, 400]), size), "D"))
    if sort == "cost":
        return dice.gamma(2, 400, size).round(_pick(dice, [0, 2]))
    return dice.choice(_pick(dice, [["1", "2", "3"], ["High", "Low", "Medium"], ["Ana", "Ben", "Chen", "Dov"]]), size)


def disguise(seed):
    dice = np.random.default_rng(seed)
    kind = "repairs" if dice.random() < 0.75 else "life"
    log, failures = (_orders if kind == "repairs" else _lives)(dice)
    status = "status" if kind == "repairs" else "failed"
    senses = ("failure", "replaced", "running") if kind == "repairs" else ("failure", "running")
    words = _pick(dice, LIFE_WORDS if kind == "life" else CODES if dice.random() < 0.06 else ORDER_TYPES)
    plain = log.rename(columns={"low": "lower", "repair_time": "repair time (h)"})
    if status in log:
        plain[status], log[status] = np.array(senses)[log[status]], np.array(words)[log[status]]
    opaque = iter(dice.permutation(OPAQUE))
    names = {role: str(next(opaque)) if dice.random() < 0.02 else _pick(dice, HEADERS[role]) for role in log}
    shown = log.rename(columns=names)
    for sort in dice.choice(list(DECOYS), dice.integers(1, 8)):
        header = _pick(dice, DECOYS[sort])
        # With no order type, a flag headed "Planned" would be no decoy.
        if header.lower() not in shown.columns.str.lower() and (status in log or header != "Planned"):
            shown[header] = _decoy(dice, sort, header, log)
    shown = shown[dice.permutation(shown.columns)]
    form = _pick(dice, DATE_FORMS)
    if form == "split" and "date" in log:
        place = shown.columns.get_loc(names["date"]) + 1
        shown.insert(place, _pick(dice, "Time|Uhrzeit|Start time|at"), log["date"].dt.strftime("%H:%M:%S"))
    if dice.random() < 0.3:
        shown = shown[::-1] if dice.random() < 0.5 else shown.sample(frac=1, random_state=seed)
    style = _pick(dice, [{}, {"sep": ";", "decimal": ","}, {"sep": "\t"}])
    content = shown.to_csv(index=False, date_format="%d.%m.%Y" if form == "split" else form, **style)
    roles = {"date": "time", "age": "time", "low": "time", "failed": "status"}
    return Disguised(
        kind,
        content.encode(),
        plain.to_csv(index=False).encode(),
        {roles.get(role, role): header for role, header in names.items()},
        dict(zip(words, senses, strict=True)),
        "month-first" if form.startswith("%m") else "day-first",
        failures,
    )


def _figures(report, with_repair_time):
    keys = ("shape", "scale", "mtbf", "mttr")[: 3 + with_repair_time]
    fits = sorted(report.fits, key=lambda fit: fit.name)
    return [value or 0 for fit in fits for value in (fit.failures, *map(fit.values.get, keys))]


def _true_answer(log, question):
    """As a user would answer on the page: by a choice that is true, or else by setting what is asked about."""
    for choice in question.choices:
        columns = choice.answer.get("columns")
        if columns and all(log.columns.get(role) == header for role, header in columns.items()):
            return choice.answer
    if question.words and set(question.words) <= log.meanings.keys() and question.about == (log.columns.get("status"),):
        return {"meanings": {word: log.meanings[word] for word in question.words}}
    roles = {role for choice in question.choices for role in choice.answer.get("columns", ())} or {"status"}
    return {"columns": {role: log.columns.get(role) for role in roles}}


def outcome(seed):
    """“right”, “asked” (and right once answered), “refused” or “wrong”, with what was read or said."""
    log, options, settings, asked = disguise(seed), ReadOptions(), Settings(), []
    while len(asked) < 5:
        try:
            report = fit_log(log.kind, log.content, options, settings)
            break
        except Ambiguous as doubt:
            options = ReadOptions(dates=log.dates)
            asked.append(str(doubt))
        except UnsaidError as question:
            settings = settings.answered(_true_answer(log, question))
            asked.append(str(question))
        except InputError as error:
            return "refused", f"{str(error)[:200]} {log.columns}"
    else:
        return "refused", f"{asked} {log.columns}"
    # A repair time that is not found is missing from the fit, which misleads nobody.
    timed = "repair_time" in report.columns
    ours, known = _figures(report, timed), _figures(fit_log(log.kind, log.plain), timed)
    counted = sum(fit.failures for fit in report.fits) == log.failures
    if not counted or len(ours) != len(known) or not np.allclose(ours, known, rtol=0.1 if _near(log, report) else 1e-4):
        return "wrong", f"{dict(report.columns)} for {log.columns} after {asked}"
    return ("asked", f"{asked} {log.columns}") if asked else ("right", "")


def _near(log, report):
    """Another date of the same orders is a fair reading if it moves no figure by over a tenth."""
    return report.dated and report.columns["time"] != log.columns["time"]
