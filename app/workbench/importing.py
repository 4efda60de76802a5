"""Files that are dropped on the page. All are read before any changes the state."""

import io
import json
import mimetypes
import re
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from stripwright.base.document import read_document
from stripwright.base.errors import InputError
from stripwright.base.fields import name_of_file
from stripwright.base.files import read_bytes
from stripwright.base.node import as_node
from stripwright.base.printing import hz
from stripwright.base.text import decode_text, text_in
from stripwright.engine.ideal import whole_range
from stripwright.layout.readers.pcb.archive import of_zip
from stripwright.layout.readers.pcb.files import is_gerber
from stripwright.sim.calibration.touchstone import read_measurement
from stripwright.sim.sweep import Sweep
from stripwright.spec.keys.job import FIELDS
from stripwright.spec.keys.names import RESPONSES
from stripwright.spec.writer import job_to_mapping, stored_job
from stripwright.store.kinds import MEASUREMENTS, kind_of
from stripwright.substrates.keys import FAB_FIELDS, SUBSTRATE_FIELDS, fab_to_mapping, substrate_to_mapping
from stripwright.substrates.library import holds_fab, load_fab, load_substrate, named_file
from stripwright.substrates.model import Fab, Substrate
from stripwright.workbench.document.fields import meant
from stripwright.workbench.document.keys import Values, plain, properly
from stripwright.workbench.document.reading import reading_of
from stripwright.workbench.document.text import MOST_TEXT, rewritten, text_of
from stripwright.workbench.measured_keys import awaited, with_dropped, with_found
from stripwright.workbench.records import Recipe, has_design, stored_design, sweep_file
from stripwright.workbench.state import Measured, Named, Result, State
from stripwright.workbench.storage import Storage

_TAKEN = "a specification, a substrate, a design file, a KiCad board, Gerbers, a DXF, a GDS or a measurement"
_OTHERS = {
    ".kicad_pro": "a KiCad project, which holds no copper. Drop the .kicad_pcb that lies beside it",
    ".kicad_prl": "KiCad's settings, which hold no copper. Drop the .kicad_pcb that lies beside it",
    ".kicad_sch": "a KiCad schematic, which holds no copper. Drop the .kicad_pcb that lies beside it",
    ".dwg": "a DWG drawing. Save it as DXF",
    ".drl": "a drill file. Drop it together with the Gerber files, or a zip of them all",
}
_ELSEWHERE = {"name", "format", "substrate", "fab"}  # keys that the file of a substrate may have too
_IN_OUR_ZIP = (".json", ".kicad_pcb", "-gerbers.zip", ".dxf", ".gds", ".yaml")  # the most telling first


def imported(state: State, storage: Storage, uploads: list[str]) -> tuple[State, str]:
    """With the tab that shows them."""
    kinds: dict[str, list[str]] = {}
    for record in _gathered(storage, uploads):
        kinds.setdefault(_kind(storage.file(record)), []).append(record)
    for alike in (("specification", "design"), ("substrate",), ("fab",)):
        if len(own := [storage.file(each).name for kind in alike for each in kinds.get(kind, ())]) > 1:
            raise InputError(f"{' and '.join(own)} would replace one another. Drop one of them.")
    text, tab, design = state.text, "specify", None
    for record in kinds.get("specification", ()):
        text = specification_in(storage.file(record))
    for record in kinds.get("design", ()):
        (text, design), tab = _design(storage, storage.file(record)), "results"
    for kind in ("substrate", "fab"):
        for path in map(storage.file, kinds.get(kind, ())):
            held = text_of(decode_text(path.read_bytes(), path.name)).values.keys() & {"substrate", "fab"}
            try:
                text = rewritten(text, {(key,): _mapping(path, key) for key in sorted(held | {kind})[::-1]})
            except InputError as error:
                raise InputError(f"{path}: {error}") from None
    if awaited(text) and (measured := kinds.pop("measurement", None)):
        text = with_dropped(text, [*map(storage.file, measured)])
    state = state.changed(text, "the import")
    state = (state.with_build(design) if design else state).settled()
    for record in kinds.get("board", ()):
        state, tab = _with_board(state, Named(record, storage.file(record).name)), "import"
    if measured := kinds.get("measurement"):
        shown = state.shown if state.shown and has_design(storage, state.shown) else ""
        board = design.record if design else kinds.get("board", [shown])[-1]
        found = [_measurement(storage, each, board) for each in _sweeps(storage, measured)]
        state, tab = replace(state, measurements=(*found, *state.measurements)), "import"
    if design:  # a measurement that came first was waiting for this
        waiting = (replace(each, board=each.board or design.record) for each in state.measurements)
        state = replace(state, measurements=tuple(waiting))
    return state, tab


def zipped(files: Mapping[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()


def _gathered(storage: Storage, uploads: list[str]) -> list[str]:
    """Loose Gerber and drill files become one zip, and a zip without Gerbers becomes the best file in it."""
    paths = {record: storage.file(record) for record in uploads}
    if any(path.suffix.lower() != ".zip" and is_gerber(path.read_bytes()) for path in paths.values()):
        alone = (*MEASUREMENTS, ".zip", ".yaml", ".yml", ".kicad_pcb")
        loose = {record: path for record, path in paths.items() if path.suffix.lower() not in alone}
        if len(loose) == 1:
            raise InputError(
                f"{next(iter(loose.values())).name} is one Gerber layer, which has neither vias nor ground. "
                "Drop all the Gerber and drill files together, or a zip of them."
            )
        whole = storage.upload(
            "Gerbers.zip", zipped({path.name: path.read_bytes() for path in loose.values()})
        )
        return [whole, *(_unpacked(storage, record) for record in uploads if record not in loose)]
    return [_unpacked(storage, record) for record in uploads]


def _unpacked(storage: Storage, record: str) -> str:
    if (path := storage.file(record)).suffix.lower() != ".zip" or not path.stat().st_size:
        return record
    try:
        files = {name: content or b"" for name, content in of_zip(path, _IN_OUR_ZIP).items()}
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if any(is_gerber(content) for name, content in files.items() if not name.endswith(".zip")):
        return record
    for ending in _IN_OUR_ZIP:
        own = (
            name
            for name in files
            if name.endswith(ending) and (ending != ".json" or b'"polygons"' in files[name])
        )
        if name := min(own, key=len, default=None):
            return storage.upload(name, files[name])
    raise InputError(f"{path} holds {'neither Gerber files nor a design' if files else 'no files'}.")


def _kind(path: Path) -> str:
    suffix, content = path.suffix.lower(), path.read_bytes()
    if not content.strip():
        raise InputError(f"{path} is empty. Save or download it again.")
    if suffix in _OTHERS:
        raise InputError(f"{path} is {_OTHERS[suffix]}.")
    if suffix in MEASUREMENTS:
        return "measurement"
    medium = mimetypes.guess_type(path.name)[0] or ""
    what = (
        "a picture"
        if medium.startswith("image") and suffix != ".dxf"
        else "a report" * (suffix in (".pdf", ".html"))
    )
    if not what:
        with suppress(InputError):
            if (kind := kind_of(path)) != "specification":
                is_drawn = re.search(
                    rb'"topology":\s*"drawn"', content
                )  # it has no dimensions to tune by hand
                return "design" if kind == "design" and not is_drawn else "board"
        text = text_in(content) if len(content) <= 4 * MOST_TEXT else None
        values = text_of(text[:MOST_TEXT]).values if text else {}
        if meant("response", values.get("response")) in tuple(RESPONSES) or values.keys() & {
            "spec",
            "require",
        }:
            return "specification"
        if suffix in (".yaml", ".yml", ".json") and len(values.keys() & FIELDS.keys() - _ELSEWHERE) > 1:
            return "specification"
        if _has_keys(values, "substrate", SUBSTRATE_FIELDS) or _has_keys(values, "fab", FAB_FIELDS):
            return "fab" if holds_fab(path) else "substrate"
        what = "text, but not a specification" if text else "of a kind that is not read"
    raise InputError(f"{path} is {what}. Drop {_TAKEN}.")


def _has_keys(values: Values, key: str, fields: Mapping[str, object]) -> bool:
    own = properly(values, (key,))
    return key in values or (
        bool(own) and 2 * len(own.keys() & fields.keys() - {"name", "source"}) >= len(own)
    )


def _mapping(path: Path, key: str) -> Values:
    """All that the file says of a substrate or a process."""
    braced = json.dumps(plain(read_document(path)))
    found = fab_to_mapping(load_fab(braced)) if key == "fab" else substrate_to_mapping(load_substrate(braced))
    is_unnamed = found.get("name") in (None, Fab.name, Substrate.name)
    return plain(as_node(found | {"name": name_of_file(path)} if is_unnamed else found))


def specification_in(path: Path, with_named_files: bool = False) -> str:
    """Named after its file, unless it has a name. The files that it names may be written into it."""
    text = decode_text(read_bytes(path, MOST_TEXT), str(path))
    if isinstance(inner := text_of(text).typed.get("spec"), dict):
        text = rewritten("", {(key,): value for key, value in inner.items()})
    values = text_of(text).values
    text = text if values.get("name") else rewritten(text, {("name",): name_of_file(path)})
    for key in ("substrate", "fab") * with_named_files:
        with suppress(InputError):  # the page shows it beside its field
            if list(values.get(key) or ()) == ["base"] and (
                file := named_file(values[key]["base"], key, path.parent)
            ):
                text = rewritten(text, {(key,): _mapping(file.resolve(), key)})
    if with_named_files and (name := awaited(text)):
        with suppress(InputError):
            text = with_found(text, path.parent / Path(name).expanduser())
    return text


def _design(storage: Storage, path: Path) -> tuple[str, Result]:
    """Its specification, with a laminate and a process of the library by their names."""
    from stripwright import Design
    from stripwright.store.design_reader import read_design

    design = Design.of(read_design(path))
    asked = job_to_mapping(design.job)
    text = rewritten("", {(key,): plain(as_node(value)) for key, value in asked.items()})
    sheet = asked["substrate"]
    surface = {key: sheet[key] for key in ("mask", "finish") if key in sheet}
    for key, short in (
        ("fab", design.fab.name),
        ("substrate", plain(as_node({"base": sheet.get("name"), **surface}))),
        ("substrate", sheet.get("name")),
        ("fab", None),
    ):
        job = reading_of(shorter := rewritten(text, {(key,): short})).job
        text = shorter if job and stored_job(job) == stored_job(design.job) else text
    record = stored_design(storage, design, path.read_bytes(), Recipe(text))
    return text, Result({"spec": reading_of(text).asked}, record, f"{design.topology}, order {design.order}")


def _with_board(state: State, board: Named) -> State:
    """Its sweep starts as that of the specification."""
    job, form = state.reading.job, {}
    if job:
        low, high = whole_range(job.specification)
        form = {"start": hz(low or high / 100, 3), "stop": hz(high, 3)}
    if not board.name.lower().endswith((".zip", ".kicad_pcb", ".json")):
        form["laminate"] = "on"  # a drawing has none of its own
    settings = {f"board:{board.record}.{key}": value for key, value in form.items()}
    return replace(state, boards=(board, *state.boards), settings=state.settings | settings)


def _sweeps(storage: Storage, records: list[str]) -> list[list[str]]:
    """Two files of one trace each are one measurement."""
    traces = [each for each in records if not read_measurement(storage.file(each)).has_reflection]
    return [records] if len(traces) == len(records) == 2 else [[each] for each in records]


def _measurement(storage: Storage, uploads: list[str], board: str) -> Measured:
    paths = [storage.file(each) for each in uploads]
    data = read_measurement(paths)
    trace = storage.put(sweep_file(Sweep(data.frequencies, data.s, data.s)))
    return Measured(trace, " and ".join(path.name for path in paths), tuple(uploads), board)
