"""The words that logs use, in headers and in cells. Patterns match whole words of `phrase(text)`."""

import re
import unicodedata
from functools import cache


def phrase(text: str) -> str:
    """Lower-case words with single spaces: "FailureDate" and "failure_date" are both "failure date"."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", unicodedata.normalize("NFKC", text[:200]))
    words = " ".join(re.findall(r"[^\W_]+", text.casefold().replace("ي", "ی").replace("ك", "ک")))
    # Databases run their words together: REPORTDATE, ASSETNUM.
    return re.sub(r"(?<=[a-z]{2})(?=(?:date|datum|num|finish)\b)|(?<=\bact)(?=start)", " ", words)


def name_key(name: str) -> str:
    """The same for every way of typing one name. Signs are kept, since grades A+ and A- differ."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).removesuffix(".") or name


def says(pattern: str, text: str) -> bool:
    return _compiled(pattern).search(phrase(text)) is not None


@cache
def _compiled(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<!\w)(?:{pattern})(?!\w)")


# Headers. Where there are several patterns, the first is the surest.
DATE = r"date|datum|fecha|data|تاریخ|when|timestamp|datetime"
START = r"install\w*|commission\w*|in service|start ?up|fitted|put into \w+|inbetriebnahme|einbau\w*|نصب"
BEGAN = r"start\w*|from|since"
END = (
    r"until|end of (observation|record|study)|observ\w* end|end (age|of watch)|last seen|as of"
    r"|censor\w* (time|age|date)"
)
PLANNED = (
    r"due|planned|sched\w*|targ\w*|expected|next|required|export\w*|print\w*|warranty|purchase\w*|manufactur\w*|built"
)
FINISHED = r"clos\w*|compl\w*|fin|finish\w*|\w*ende?|end\w*|restor\w*|cierre|clôture|abschluss\w*|chiusura|پایان"
EDITED = r"status|change\w*|modif\w*|up ?date\w*|edit\w*"
EVENT_DATES = (
    r"fail\w*|breakdown|down|malf\w* start|occurr\w*|event|inspect\w*|ausfall\w*|störung\w*|خرابی",
    r"^date$|report\w*|raised|opened|request\w*|notif\w*|meld\w*|demande|solicitud|a[bp]ertura",
    r"creat\w*|start\w*",
    r".*",
)
RESTORED = (
    r"restor\w*|back in service|(malf\w*|down ?time|outage|breakdown) end\w*|repair\w* (end\w*|finish\w*|at|on)"
    r"|repaired|^up( at| time)?$|störungsende"
)
WORK_BEGAN, WORK_ENDED = r"start time|act\w* start", r"(end|finish) time|act\w* (end|finish)"
REPAIR_TIMES = (
    r"repair ?(time|hours|hrs|h|duration|minutes|min|days)|time to repair|m?ttr|reparatur\w*|(مدت|زمان) تعمیر",
    r"down ?time|outage|hours down|(breakdown|stop|stoppage) (time|dur\w*|hours)|ausfall(zeit|dauer)"
    r"|still?stand\w*|arrêt|parada|fermo|توقف",
    r"duration|dauer|durée|duración",
)
AGE = r"age|alter|âge|edad|life|lifetime|lebensdauer|ttf|tbf|to failure|between failures|سن|عمر"
RUNNING_TIME = r"(operating|running|run|service) ?(time|hours|hrs|days)|betriebsstunden|laufzeit|کارکرد"
ANY_TIME = (
    r"time|t|(kilo)?hours?|hrs?|days?|weeks?|months?|years?|minutes|cycles?|distance|km|miles|mileage|\w*meter|duration"
    r"|zeit|stunden|tage|temps|heures|tiempo|horas|زمان|ساعت"
)
NOT_TIME = r"labou?r|man|cost|price|estimated|planned|lead|no|nr|num|number|id"
ORDER = r"work ?order|wo|order|ticket|notification"
ORDER_AGE = r"^age( in)?( days)?$"
NOT_AGE_THEN = r"asset|equipment|current|now|expected|design|remaining|useful|order"
NOT_DATE = rf"{AGE}|to date|hours?|hrs?|km|miles|cycles?|cost|by|no|id"
BETWEEN = r"between|tbf|inter ?arrival|since (the )?(last|previous)"
COUNT = r"count|n|qty|quantity|freq\w*|number|number of \w+|units|weight|anzahl|تعداد"
COMPONENTS = (
    r"^(component|part|bauteil|komponente|composant|componente|قطعه)( name| type)?$",
    r"component|subsystem|assembly|(asset|equipment|machine) (type|class|model)|^(item|name|model|group)$",
    r"part",
)
UNITS = (r"unit|serial|s ?n|einheit|unité|unidad|واحد", r"system|engine|vehicle|tag|subject|specimen")
ASSET = (
    r"assets?|equip\w*|machine|technical object|anlage|maschine|équipement|máquina|macchina|installatie|دستگاه|تجهیز\w*"
)
PLACE = r"location|functional loc|technischer platz"
IN_WORDS = r"name|desc\w*|bezeichnung"
NOT_NAME = r"cost|price|time|hours|status|state|age|measure|uom|used|qty|quantity|criticality|category|priority|owner"
STATUSES = (
    r"^(is )?(fail\w*|censor\w*|suspen\w*|event|ausfall|خرابی)$|^breakdown$"
    r"|(order|work|wo|maintenance|maint|event|job) ?(type|class|category)",
    r"status|event|outcome|failed|censor\w*|auftragsart|meldungsart|typ|type|tipo|soort|kind|نوع|وضعیت",
    r"state|category|class|activity|action|result|reason|flag|failure",
)
MAINTAINED = r"maint\w*|replaced|repaired|renewed|overhauled|action|work done"
READINGS = (
    r"reading|state|condition|grade|finding|found|zustand|état|estado|وضعیت",
    r"z|covariate|value|level|rating|score|result|status|measure\w*|vibration|temp\w*|wear|messwert|مقدار",
)
YES_IS_FAILURE = r"fail\w*|observed|broke\w*|breakdown|dead|corrective|unplanned|ausfall|خرابی"
YES_IS_SURVIVAL = r"cens\w*|suspen\w*|surviv\w*|running|alive|working|ok|planned|preventive|in service"

# Cells of a status column.
YES = r"^(1|1 0+|yes|y|true|t|x|ja|wahr|oui|vrai|sí|si|بله|۱|١)$"
NO = r"^(0|0 0+|no|n|false|nein|falsch|non|faux|خیر|۰|٠)$"
NEGATION = r"no|not|non|without|kein\w*"
FAILURE = (
    r"^f$|^em$|cm|bd|fail\w*|break ?down|broke\w*|corrective|unplanned|unscheduled|emergency|reactive|fault\w*|trip\w*"
    r"|defect\w*|dead|ausfall|ausgefallen|störung|defekt|korrektiv\w*|panne|correcti[fv]\w*|falla|fallo|avería"
    r"|damage\w*|curati\w*|corret+iv\w*|correctief|storing|guasto|خراب\w*|اضطراری|اصلاحی"
)
UNPLANNED = r"^(non|not|un) (scheduled|planned)$"
REPAIR = r"repair\w*|reparatur|instandsetzung|تعمیر"
RUNNING = (
    r"^[sp]$|p?pm|pdm|ok|run\w*|work\w*|operating|in service|active|alive|surviv\w*|suspen\w*|cens\w*|prevent\w*"
    r"|planned|scheduled|predictive|routine|inspect\w*|reading|service\w*|lubric\w*|calibrat\w*|clean\w*|check\w*"
    r"|wartung|inspektion|läuft|vorbeugend\w*|préventi\w*|سالم|پیشگیرانه|بازرسی"
)
SURVIVOR = r"^((right )?censored|suspen\w*|surviv\w*|(still )?running|pr[eé]vent\w*( maintenance)?|pm)$"
PREVENTIVE = r"p?pm|prevent\w*|planned|scheduled"
REPLACED = r"replac\w*|renew\w*|austausch|ersetzt|remplac\w*|تعویض"
REMOVED = r"remov\w*|retire\w*|scrap\w*|sold|decommission\w*|^end$|end of \w+( \w+)?"
INSTALLED = r"install\w*|commission\w*|^new$|^start$|نصب"
CANCELLED = r"cancel\w*|^can$|cncl|dlfl|reject\w*|void\w*|duplicate|storniert|annulé|لغو"
PAPERWORK = (
    rf"open|closed?|comp\w*|done|finished|approved|in progress|teco|noco|clsd|released|abgeschlossen|{CANCELLED}"
)
MADE_NEW = rf"{REPLACED}|{REPAIR}|maint\w*|overhaul\w*|rebuil\w*"
LEFT_ALONE = r"^$|^(none|nothing|no action)$"

GRADES = (
    r"new|excellent|very good|neu|نو",
    r"good|ok|normal|healthy|sound|green|low|gut|bon|سالم|خوب",
    r"slight\w*|light\w*|minor|small|satisfactory",
    r"fair|moderate\w*|medium|yellow|amber|alert|warning|growing|mittel|متوسط",
    r"worn|degraded|verschlissen|usé|فرسوده",
    r"poor|bad|badly|heavy|heavily|major|large|high|red|alarm|very worn|schlecht|بد",
    r"severe\w*|critical|danger|very (poor|bad|high)|بحرانی",
    r"fail\w*|broke\w*|dead|down|ausgefallen|defekt|panne|خراب",
)
"""From best to worst."""
GRADE_PRECEDENCE = (7, 6, 5, 2, 3, 0, 4, 1)
"""“Slightly worn” is ranked by its “slightly”."""

KNOWN_HEADERS = (
    *("time", "age", "date", "hours", "days", "failure", "failed", "censored", "status", "event", "count", "unit"),
    *("component", "asset", "equipment", "work order", "type", "reading", "state", "installed", "repair time"),
)
"""To find the header row under a title."""
