"""What the title of a column means."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from hardsched.formats.units import unit_named
from hardsched.kernel.errors import InputError, unknown


class Meaning(NamedTuple):
    phrase: str
    """What a column with this meaning is."""
    titles: str
    """Whole titles, without case, punctuation and unit."""
    words: str = ""
    """A pattern for words that give any longer title this meaning. They only ever refuse a column."""
    is_held: bool = True
    """Whether the model can hold it."""
    doubtful: str = ""
    """Whole titles that may have this meaning or another. They too only refuse a column."""


MEANINGS = {
    "id": Meaning(
        "the jobs' names",
        "id job jobs jobid jobname jobno jobnumber name task tasks taskid taskname item order orderid j no nr",
    ),
    "time": Meaning(
        "the time",
        "time times duration durations processingtime processingtimes processing proctime ptime p pj length size "
        "sizes work runtime hours minutes seconds",
    ),
    "weight": Meaning("the weight", "weight weights w wj priority"),
    "count": Meaning("the number of copies", "count copies quantity qty multiplicity demand"),
    "eligible": Meaning(
        "a constraint: a job runs only on these machines",
        "eligible eligiblemachines eligibility machines machine allowed allowedmachines",
    ),
    "clique": Meaning("a constraint: a machine takes at most one job of a clique", "clique bag"),
    "part": Meaning("a constraint: a machine takes jobs of one part only", "part"),
    "resources": Meaning("a constraint: a resource serves one job at a time", "resources resource"),
    "blocking": Meaning("the blocking times before and after a job", "blocking"),
    "before": Meaning("a blocking time before the job", "before blockingbefore"),
    "after": Meaning("a blocking time after the job", "after blockingafter"),
    "setup": Meaning(
        "setup times",
        "s sj sij",
        r"set ?ups?|change ?overs?|tear ?down|clean ?up|cleaning|prep|preparation|warm ?up|tool ?change|switch ?over"
        r"|(un)?load(ing)? time|rüst\w*",
        is_held=False,
    ),
    "release": Meaning(
        "release dates",
        "release releases released releasedate releasedates releasetime releasetimes releasedat r rj ri rel ready "
        "readytime readydate readyat arrival arrivaltime arrivaldate arrives earliest earlieststart earlieststarttime "
        "earlieststartdate available availablefrom availableat notbefore startnoearlierthan submittime freigabe",
        r"release[ds]?|ready|arriv(als?|es?|ed)|avail(able|ability)?|earliest|not before|start after|submit(ted)?"
        r"|submission|freigabe\w*",
        doubtful="es est",
    ),
    "deadline": Meaning(
        "deadlines",
        "deadline deadlines harddeadline deadlinetime deadlinedate dl ddl latestfinish latestfinishtime latestend "
        "latestendtime latestcompletion latestcompletiontime finishby mustfinishby endby completeby doneby "
        "finishnolaterthan frist",
        r"dead ?lines?|latest|not? (after|later)|(finish|end|complete|done|need|require|deliver|ship)(d|ed)? by"
        r"|cut ?off|expir\w+|windows?|frist",
        doubtful="lf lft",
    ),
    "due": Meaning(
        "due dates",
        "due duedate duedates duetime duetimes dueby dueat duein d dj di dd deliverydate targetdate promiseddate "
        "promisedate liefertermin termin fällig fälligkeit",
        r"due|(delivery|target|promised?|ship|required|need) ?(date|time)s?|(liefer)?termin|fällig\w*",
        doubtful="delivery",
    ),
    "predecessors": Meaning(
        "the jobs that end before a job starts",
        "predecessor predecessors predecessorid predecessorids immediatepredecessor immediatepredecessors pred preds "
        "prec precedence precededby depends dependson dependency dependencies dep deps prerequisite prerequisites "
        "prereq prereqs requires needs follows blockedby waitsfor afterjob afterjobs aftertask aftertasks comesafter "
        "runsafter previousjob previoustask upstream vorgänger",
        r"pre?decess\w+|preds?|prec|preced\w+|depend\w*|deps?|pre ?req\w*|blocked by|wait(s|ing)? (for|on)"
        r"|(comes?|runs?|must|starts?) (after|before|follow)|(previous|prior) (job|task)s?|upstream|vorgänger",
        doubtful="previous prev prior parent parents",
    ),
    "successors": Meaning(
        "the jobs that start after a job ends",
        "successor successors successorid successorids immediatesuccessor immediatesuccessors succ succs followedby "
        "precedes nextjob nexttask nachfolger",
        r"successors?|succs?|followed by|next (job|task)s?|nachfolger",
        doubtful="next blocks",
    ),
    "order": Meaning("an order among the jobs", "", is_held=False),
    "fixed": Meaning(
        "fixed starts or ends",
        "start starts begin end ends finish",
        r"(start|begin|end|finish)(s|ing)? ?(time|date|day|at)s?|(time|date|fixed|planned) (start|end|finish)",
        is_held=False,
    ),
    "lag": Meaning(
        "waiting or transport times",
        "wait waiting transport travel transfer cooling drying qj",
        r"lags?|delays?|cool ?down|(wait|waiting|transport|travel|transfer|cooling|drying|curing) ?times?"
        r"|time (wait|waiting|transport|travel|transfer|on hold)",
        is_held=False,
    ),
    "conflicts": Meaning("conflicts among the jobs", "", r"conflicts?|incompatib\w+|not with", is_held=False),
    "speed": Meaning("speeds", "speed speeds machinespeed", is_held=False),
    "assignment": Meaning(
        "each job's machine",
        "machineid machineids machineno machinenr machinenum machinenumber machinename machineindex machinecode mach "
        "onmachine",
        r"(assigned|required|fixed|eligible|allowed|possible|forbidden|excluded) machines?"
        r"|machines? (assigned|assignment|required|eligibility|allowed)",
        is_held=False,
    ),
}
DATES = ("release", "deadline", "due")
ORDERS = ("predecessors", "successors")
TIMED = ("time", "blocking", "before", "after", *DATES)
"""The meanings whose cells are lengths of time, or times counted from 0."""

_BY_TITLE = {
    title: name for name, meaning in MEANINGS.items() for title in f"{meaning.titles} {meaning.doubtful}".split()
}
_BY_WORDS = re.compile(
    r"\b(?:"
    + "|".join(f"(?P<{name}>{meaning.words})" for name, meaning in MEANINGS.items() if meaning.words)
    + r")(?: ?(?:time|date|day)s?)?\b"
)
_REMARK = re.compile(r"\b(notes?|comments?|remarks?|description|instructions?|costs?|status|version|owner)\b")
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]$")
_LAST_WORD = re.compile(r"(.+?)[\W_]+(?:in[ _])?([^\W\d_]{2,}|[hs])\.?", re.IGNORECASE | re.DOTALL)
_NUMBERED = r"(?:m|machine)[ _#-]*[0-9]{1,7}|machine[ _-][a-z]"
_TIME = r"(?:(?:processing[ _]?)?times?|duration)"
_MACHINE = re.compile(
    rf"{_TIME}[ _]on[ _](?P<named>.+)|(?:{_TIME}[ _:.@]+)?(?P<numbered>{_NUMBERED})"
    r"|p_?(?P<number>[0-9]{1,7})",
    re.IGNORECASE,
)
_OF_MACHINE = re.compile(rf"(?:{_TIME}(?:[ _]on[ _]|[ _:.@]+)|machine[ _-])(.+)", re.IGNORECASE)
_END_WORDS = ("source", "target", "src", "dst", "dest", "destination", "from", "to", "head", "tail")
_END = re.compile(rf"({'|'.join(_END_WORDS)})((?:node|vertex)?(?:id|name|label)?)")
_END_PAIRS = [
    *(pair.split() for pair in ("u v", "i j", "origin destination", "start end", "parent child")),
    ["predecessor", "successor"],
    *([word + one, word + two] for word in ("node", "vertex", "id", "v") for one, two in ("12", "ab")),
    *([one + word, two + word] for word in ("node", "vertex") for one, two in (("start", "end"), ("first", "second"))),
]
_LONGEST = 200


def key_of(title: str) -> str:
    """A title without case and punctuation."""
    return re.sub(r"[\W_]", "", title.lower()) or title.strip()


def split_unit(title: str) -> tuple[str, str]:
    """The title proper, and what it ends with: a unit, or any note in brackets."""
    title = title[:_LONGEST].strip()
    if match := _BRACKETED.search(title):
        return title[: match.start()].strip(), match[1].strip()
    if (match := _LAST_WORD.fullmatch(title)) and unit_named(match[2]):
        return match[1], match[2]
    return title, ""


def meaning_of(title: str, by_words: bool = True) -> str | None:
    """A key of `MEANINGS`."""
    if len(title) > _LONGEST:
        return None
    proper, note = split_unit(title)
    meaning = "id" if title == "#" else _BY_TITLE.get(key_of(proper))
    if meaning == "time" and (match := _BY_WORDS.fullmatch(_words(note))):
        return match.lastgroup
    # "Machine hours" are no machines.
    if meaning and (not note or title[-1] in ")]" or meaning in (*TIMED, *ORDERS) or not MEANINGS[meaning].is_held):
        return meaning
    words = _words(title)
    match = _BY_WORDS.search(words) if by_words else _BY_WORDS.fullmatch(words)
    return match.lastgroup if match and not _REMARK.search(words) else None


def is_certain(title: str, meaning: str) -> bool:
    """Whether a title says that meaning, and does not merely hint at it, as "latest start" does at a deadline."""
    proper, note = split_unit(title)
    hinted = _BY_WORDS.search(_words(note)) if meaning in (*DATES, *ORDERS) else None
    is_plain = key_of(proper) in MEANINGS[meaning].titles.split() or title == "#"
    return is_plain and (not hinted or hinted.lastgroup == meaning)


def machine_of(title: str, named: Collection[str] = ()) -> str | None:
    """The machine whose times a column such as "M1" or "time on lathe" holds. `named` has names in lower case."""
    if title.lower() in named:
        return title
    proper, note = split_unit(title)
    if meaning_of(proper) == "time" and (note.lower() in named or re.fullmatch(_NUMBERED, note, re.IGNORECASE)):
        return note
    if proper.lower() in named and not meaning_of(title):
        return proper
    if (match := _OF_MACHINE.fullmatch(proper)) and match[1].lower() in named:
        return match[1]
    match = None if meaning_of(title) else _MACHINE.fullmatch(proper) or _MACHINE.fullmatch(title)
    return match and (match["named"] or match["numbered"] or f"m{match['number']}")


def end_columns(titles: Sequence[str]) -> tuple[list[tuple[int, int]], bool]:
    """The pairs of columns that may hold the ends of edges, and whether such titles are unmistakable."""
    keys = [key_of(title[:_LONGEST]) for title in titles]
    ends = {column: match[2] for column, key in enumerate(keys) if (match := _END.fullmatch(key))}
    if len(ends) == 2:
        return [(min(ends), max(ends))], True
    alike: dict[str, list[int]] = {}
    for column, ending in ends.items():
        alike.setdefault(ending, []).append(column)
    if pairs := [pair for columns in alike.values() for pair in zip(columns[::2], columns[1::2])]:
        return pairs, True
    # Such as "from city" and "to city".
    stems: dict[str, dict[str, int]] = {}
    for column, title in enumerate(titles):
        words = _words(title[:_LONGEST]).split()
        if len(words) == 2 and (word := next((each for each in words if each in _END_WORDS), None)):
            stems.setdefault(words[words[0] == word], {})[word] = column
    if pairs := [(min(each.values()), max(each.values())) for each in stems.values() if len(each) == 2]:
        return pairs, False
    found = (sorted(map(keys.index, pair)) for pair in _END_PAIRS if pair[0] in keys and pair[1] in keys)
    return [(first, second) for first, second in found], False


def ignored_columns(titles: Sequence[str], names: Sequence[str]) -> set[int]:
    """The columns that `-p ignore=` names. One without a title goes by its number, from 1."""
    labels = [title or str(column) for column, title in enumerate(titles, 1)]
    ignored: set[int] = set()
    for name in names:
        for form in (str, key_of, lambda title: key_of(split_unit(title)[0])):
            wanted = name if form is str else key_of(name)
            if found := {column for column, label in enumerate(labels) if form(label) == wanted}:
                ignored |= found
                break
        else:
            raise InputError(f"-p ignore= names an {unknown('column', name[:_LONGEST], labels[:1000])}")
    return ignored


def how_to_ignore(titles: Sequence[str]) -> str:
    """The parameter that leaves these columns out, as a shell takes it."""
    names = ",".join(" ".join(re.sub(r"""[,'"]""", " ", title[:_LONGEST]).split()) for title in titles)
    return f"-p ignore={names}" if re.fullmatch(r"[\w,.-]*", names) else f"-p ignore={names!r}"


def _words(title: str) -> str:
    return " ".join(re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title).lower()))
