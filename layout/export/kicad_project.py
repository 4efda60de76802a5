"""The project and custom rules that sit beside the coupon, holding the board house's limits."""

import json

from stripwright.base.files import safe_stem
from stripwright.layout.mounting.coupon import EDGE_CLEARANCE, Coupon

# Even with the project's limit at zero, a pad that is flush with the edge fails without this.
RULES = b"""(version 1)
(rule "connector lands reach the edge"
  (constraint edge_clearance (min -1mm))
  (condition "A.Type == 'Pad'"))
"""
_OF_LIBRARIES = ("lib_symbol_issues", "footprint_link_issues")
_ROUNDING = 2e-6  # so that a dimension exactly at a limit passes


def project_bytes(coupon: Coupon) -> bytes:
    fab = coupon.fab
    limits = {
        "min_clearance": fab.min_gap,
        "min_track_width": fab.min_width,
        "min_through_hole_diameter": fab.min_drill,
        "min_via_annular_width": fab.annular_ring,
        "min_via_diameter": fab.min_drill + 2 * fab.annular_ring,
        "min_hole_clearance": min(fab.min_gap, fab.annular_ring),
        "min_hole_to_hole": min(0.25e-3, fab.min_drill),
        "min_copper_edge_clearance": EDGE_CLEARANCE,
    }
    net_class = {
        "clearance": fab.min_gap - _ROUNDING,
        "track_width": coupon.tracks[0].width,
        "via_diameter": coupon.fab.via_pad,
        "via_drill": fab.via_drill,
    }
    project = {
        "meta": {"filename": f"{safe_stem(coupon.name)}.kicad_pro", "version": 1},
        "board": {
            "design_settings": {
                "meta": {"version": 2},
                "rules": {key: _mm(max(0.0, limit - _ROUNDING)) for key, limit in limits.items()},
                # KiCad questions every pad that lies on an inner layer alone, as a buried filter's ports do.
                **({"rule_severities": {"padstack": "ignore"}} if coupon.risers else {}),
            }
        },
        # The symbols and footprints are in the files themselves, and in no library.
        **(
            {"erc": {"rule_severities": dict.fromkeys(_OF_LIBRARIES, "ignore")}} if coupon.board.chips else {}
        ),
        "net_settings": {
            "meta": {"version": 2},
            "classes": [{"name": "Default", **{key: _mm(value) for key, value in net_class.items()}}],
        },
    }
    return (json.dumps(project, indent=2) + "\n").encode()


def _mm(length: float) -> float:
    return round(length * 1e3, 6)
