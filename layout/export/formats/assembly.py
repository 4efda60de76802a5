"""The bill of materials and the position file of a board with parts."""

from stripwright.layout.export.contract import Format, Order

_USES = {"-bom.csv": "bill of materials", "-positions.csv": "the parts' places, in the Gerbers' coordinates"}


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.parts_lists import bill_of_materials, positions

    texts = (bill_of_materials(order.board), positions(order.board)) if order.board.chips else ()
    return {ending: text.encode() for ending, text in zip(_USES, texts, strict=False)}


FORMAT = Format("assembly", write, _USES, of_parts=tuple(_USES), groups=("default",), rank=65)
