"""The test coupon as Gerber and drill files."""

from stripwright.layout.export.contract import Format, Order


def write(order: Order) -> dict[str, bytes]:
    from stripwright.layout.export.gerber import gerber_zip

    return {"-gerbers.zip": gerber_zip(order.coupon)}


FORMAT = Format(
    "gerber",
    write,
    {"-gerbers.zip": "Gerber and drill files of a test board, with the note for the board house"},
    draws="grown",
    heeds=("through_line", "layers"),
    groups=("default",),
    rank=60,
)
