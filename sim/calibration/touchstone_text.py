"""Touchstone 1 and 2 as settings and rows of numbers, however an editor or spreadsheet has saved them."""

import csv
import re
from dataclasses import dataclass, field

from stripwright.base.errors import InputError
from stripwright.base.spelling import fold, quoted

_MAX_POINTS = 200_000
_LONGEST_LINE = 2000
UNITS = {"hz": 1.0, "khz": 1e3, "mhz": 1e6, "ghz": 1e9}
_NUMBER = re.compile(r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:[ed][-+]?\d+)?|inf(?:inity)?)", re.ASCII)
_SPREADSHEET_ERROR = re.compile(
    r"#(?:(?:value|div/0|ref|num|null|wert|zahl|bezug|valeur)$|(?:n/a|nv|name\?|#{2,})[\s,;]+[-+]?\.?\d)"
)
_FULL_WIDTH = {0xFEE0 + code: code for code in range(0x21, 0x7F)}
_LOOKALIKES = str.maketrans({"−": "-", "–": "-", "’": "'", "∞": "inf"}) | _FULL_WIDTH
_PORT_IMPEDANCE = re.compile(r"\s*!\s*port impedance(.*\d.*)", re.IGNORECASE)
_MOST_PORTS = 9
_EXAMPLE = "such as '# MHz S RI R 50'"


@dataclass
class Table:
    """The defaults are the standard's."""

    unit: float = 1e9
    parameter: str = "s"
    form: str = "ma"
    impedances: list[float] = field(default_factory=lambda: [50.0])
    has_options: bool = False
    ports: int = 2
    port_impedances: list[list[float]] = field(
        default_factory=list
    )  # HFSS's, real and imaginary, for each row
    keywords: dict[str, str] = field(default_factory=dict)  # of version 2, folded
    rows: list[list[float]] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)  # where each row starts
    titles: list[int] = field(default_factory=list)  # lines of text that are not marked as comments

    @property
    def width(self) -> int:
        """Of a whole row."""
        is_half = self.keywords.get("matrixformat") in ("lower", "upper")
        return 1 + self.ports * (self.ports + 1 if is_half else 2 * self.ports)


def read_table(text: str, ports: int = 2) -> Table:
    """`ports` is the count that the file's name gives."""
    table = Table(ports=ports)
    data: list[tuple[int, str]] = []
    section = ""
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.partition("!")[0].translate(_LOOKALIKES).lower().strip(" \t\xa0")
        if len(line) > _LONGEST_LINE:
            raise InputError(f"line {number} is too long for a Touchstone file. Save it again as .s2p.")
        bare = line.replace('"', "").strip(" \t,;'").strip()
        if own := _PORT_IMPEDANCE.match(raw[:_LONGEST_LINE]):
            table.port_impedances.append(
                [float(each.replace("d", "e")) for each in _NUMBER.findall(own[1].lower())]
            )
        if keyword := re.match(r"\[([^\]]*)\](.*)", bare):
            section = fold(keyword[1])
            table.keywords[section] = keyword[2].strip(" \t,;")
            if section == "numberofports" and table.keywords[section].isdecimal():
                table.ports = max(2, int(table.keywords[section]))
        elif not bare or section in ("begininformation", "noisedata"):
            continue
        elif section == "reference" and len(table.keywords[section].split()) < table.ports:
            table.keywords[section] += f" {bare}"
        elif _SPREADSHEET_ERROR.match(bare):  # or it would pass for a remark, and its row be lost
            data.append((number, line))
        elif bare.startswith("#"):
            _read_options(table, bare[1:], number)
        elif data or _is_row(bare):
            data.append((number, line))
        else:
            table.titles.append(number)
        if len(data) > _MAX_POINTS:
            raise InputError(
                f"it has more than {_MAX_POINTS:,} rows, the most that are read. Sweep fewer points."
            )
    if table.ports > _MOST_PORTS:
        raise InputError(
            f"it has {table.ports} ports, and at most {_MOST_PORTS} are read. Save the filter's alone."
        )
    if "reference" in table.keywords:
        table.impedances = [_impedance(word) for word in _words(table.keywords["reference"])]
    read_rows(table, data)
    return table


def _is_row(line: str) -> bool:
    """Mostly numbers, so that a spoilt first row is refused and not skipped as a title."""
    cells = re.findall(r"[^\s,;|]+", line)
    numbers = sum(bool(re.match(r"[-+(]?\.?\d", cell)) for cell in cells)
    # A spreadsheet's #VALUE! ends in the mark that starts a comment.
    return numbers > max(2, len(cells) / 2) or (numbers > 0 and re.search(r"#[a-z/0]+$", line) is not None)


def _words(line: str) -> list[str]:
    return re.findall(r"[^\s,;|]+", re.sub(r"(?<=\d),(?=\d)", ".", line))


def _impedance(word: str) -> float:
    if not _NUMBER.fullmatch(word) or not 0.01 <= float(word.replace("d", "e")) <= 1e5:
        raise InputError(f"{quoted(word)} is not a reference impedance. Write it in ohms, {_EXAMPLE}.")
    return float(word.replace("d", "e"))


def _read_options(table: Table, line: str, number: int) -> None:
    words = _words(re.sub(r"\br(?=\d)", "r ", line))
    found: dict[str, object] = {}
    unknown = []
    while words:
        word = words.pop(0)
        setting: tuple[str, object]
        if word in UNITS:
            setting = "unit", UNITS[word]
        elif word in ("s", "y", "z", "g", "h"):
            setting = "parameter", word
        elif word in ("ri", "ma", "db"):
            setting = "form", word
        elif word == "r" and words:
            ohms = [_impedance(words.pop(0))]
            while words and _NUMBER.fullmatch(words[0]):
                ohms.append(_impedance(words.pop(0)))
            setting = "impedances", ohms
        else:
            unknown += [word] * (word not in ("ohm", "ohms"))
            continue
        if found.setdefault(*setting) != setting[1]:
            unknown.append(word)
    if len(unknown) > len(found):  # a remark, marked as in other languages
        table.titles.append(number)
    elif unknown:
        raise InputError(f"line {number}: {quoted(unknown[0])} does not fit an option line, {_EXAMPLE}.")
    elif table.has_options and any(getattr(table, name) != value for name, value in found.items()):
        raise InputError(f"line {number}: a second option line contradicts the first. Remove the wrong one.")
    elif found:
        vars(table).update(found, has_options=True)


def _cells(lines: list[str]) -> list[list[str]]:
    """Commas part the cells only if nothing else does."""
    rows = []
    for line in lines:
        if ";" in line or "|" in line or "\t" in line:
            line = re.sub(r"(?<=\d)[\xa0\u202f](?=\d{3}\b)", "", line)
        if line.count('"') > 2 and not re.search(r"[;\t| ]", line.strip()):
            cells = next(csv.reader([line.replace("\r", " ")]))
        else:
            cells = re.split(r",*[\s;|]+(?:,+\s+)*", line.replace('"', "").strip(",;|\t "))
            if len(cells) == 1:
                cells = cells[0].split(",")
        rows.append([cell for cell in cells if cell])
    return rows


def read_rows(table: Table, data: list[tuple[int, str]], may_wrap: bool = True) -> None:
    rows = _cells([line for _, line in data])
    # The S-parameters show the decimal mark; the other mark in a frequency then groups its thousands.
    values = "".join(cell for cells in rows for cell in cells[1:])
    mark, group = (",", ".") if values.count(",") > values.count(".") else (".", ",")
    grouped = re.compile(rf"[1-9]\d{{0,2}}(?:[{group}']\d{{3}})+(?:[{mark}]\d*)?")
    is_grouped = all(group not in cells[0] or grouped.fullmatch(cells[0]) for cells in rows if cells)
    for (number, _), cells in zip(data, rows, strict=True):
        if cells and is_grouped and grouped.fullmatch(cells[0]):
            cells[0] = re.sub(f"[{group}']", "", cells[0])
        row = []
        for cell in cells:
            if not _NUMBER.fullmatch(written := cell.replace(",", ".")):
                raise InputError(
                    f"line {number}: {quoted(cell)} is not a number. Mend the line, or start it with '!'."
                )
            row.append(float(written.replace("d", "e")))
        # In version 1, only a row's first line has an odd count. Version 2 may break it anywhere.
        is_rest = len(row) % 2 == 0 or (
            "networkdata" in table.keywords and table.keywords.get("numberofports") != "1"
        )
        if may_wrap and table.rows and is_rest and len(table.rows[-1]) + len(row) <= table.width:
            table.rows[-1] += row
        elif row:
            table.rows.append(row)
            table.lines.append(number)
