"""The design file: all that is needed to build a filter again, to check it, and to simulate it."""

from dataclasses import replace
from typing import Any

from stripwright.engine.design import BuiltFilter
from stripwright.layout.board.file import board_to_json
from stripwright.layout.export.parts_lists import bom_to_json
from stripwright.layout.export.settings import ExportSettings
from stripwright.show.results import dimensions_to_json, study_to_json, verdict_to_json
from stripwright.sim.judging.drawn import Drawn
from stripwright.spec.writer import job_to_mapping, stored_job
from stripwright.store.drawn import drawn_to_json
from stripwright.store.parts import digest_of, parts_to_json
from stripwright.store.values import margin_to_json, meshing_to_json, sweep_to_json

FORMAT = 1
OF_MESHES = ("digest", "meshes")
OF_COUPON = ("digest", "coupon")  # a coupon's response holds only for that copper


def design_to_json(design: BuiltFilter, settings: ExportSettings) -> dict[str, Any]:
    job, layout = design.job, design.layout
    content = {
        "format": FORMAT,
        "name": design.name,
        "topology": design.topology,
        "order": design.order,
        "tuning": design.tuning,
        "margin": margin_to_json(design.margin),
        **stored_job(job),
        "choices": job_to_mapping(replace(job, options=design.layout.frame.options)).get("options", {}),
        "dimensions": dimensions_to_json(design.dimensions),
        "verdict": verdict_to_json(design.verdict),
        "notes": list(design.notes),
        "export": settings.to_json(),
        "board": board_to_json(design.board, job.specification.centre),
    }
    if isinstance(layout, Drawn):
        content |= {"order": None, "dimensions": {}, "drawn": drawn_to_json(layout, design)}
    else:
        content["parts"] = parts_to_json(layout.parts(design.dimensions))
    if design.board.chips:
        content["bom"] = bom_to_json(design.board)
    if design.tolerance:
        content["tolerance"] = study_to_json(design.tolerance)
    if design.full_wave and not isinstance(layout, Drawn):
        content["circuit_equivalent"] = dimensions_to_json(design.equivalent)
        content["circuit_equivalent_parts"] = parts_to_json(layout.parts(design.equivalent))
    if design.full_wave:
        content["full_wave"] = sweep_to_json(design.full_wave)
    content["digest"] = digest_of(content)
    if design.meshings:
        content["meshes"] = [*map(meshing_to_json, design.meshings)]
        content["meshes_digest"] = digest_of(content, OF_MESHES)
    if coupon := design.coupon:
        mounting = design.board.mounting
        content["coupon"] = {
            "lead_mm": round(mounting.lead * 1e3, 6),
            "fenced": mounting.is_fenced,
            "through_line": coupon.through_line,
            "layers": coupon.layers,
            "refine": coupon.refine,
            "full_wave": sweep_to_json(coupon.sweep),
        }
        content["coupon_digest"] = digest_of(content, OF_COUPON)
    return content
