"""The values of flags that several commands have."""

from stripwright.base.errors import InputError
from stripwright.base.units import parse_length


def port_point(text: str) -> complex:
    parts = [part.strip() for part in text.split(",")]
    if len(parts) != 2:
        raise InputError(f"--port {text} is not a point. Give X,Y in millimetres, like 0,2.5.")
    x, y = (parse_length(part + " mm" * (not part[-1:].isalpha()), "--port", signed=True) for part in parts)
    return complex(x, y)
