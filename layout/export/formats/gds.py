"""The mask as GDSII."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.gds import gds_bytes

    return {".gds": gds_bytes(order.mask, order.name)}


FORMAT = Format("gds", write, {".gds": "artwork, GDSII"}, draws="mask", groups=("default",), rank=10)
