"""A written subcircuit, solved by ngspice."""

import re
import subprocess

import numpy as np


def through_ngspice(path, frequencies, impedance=50):
    """The transmission from port 1 to each other, shaped (frequency, port)."""
    name, *ports = re.search(r"(?m)^\.subckt (.*)", path.read_text())[1].split()
    data = path.with_suffix(".data")
    deck = [
        "a bench",
        f".include {path}",
        "V1 source 0 DC 0 AC 2",
        f"R0 source p1 {impedance}",
        f"X1 {' '.join(ports)} {name}",
        *(f"R{port} {port} 0 {impedance}" for port in ports[1:]),
        ".options noopac",
        ".control",
        f"ac lin 2001 {frequencies[0]} {frequencies[-1]}",
        f"wrdata {data} {' '.join(f'v({port})' for port in ports[1:])}",
        "quit",
        ".endc",
        ".end",
    ]
    subprocess.run(
        ["ngspice", "-b"], input="\n".join(deck), text=True, capture_output=True, check=True, timeout=60
    )
    rows = np.loadtxt(data)
    data.unlink()
    return np.transpose(
        [np.interp(frequencies, rows[:, 0], own) for own in (rows[:, 1::3] + 1j * rows[:, 2::3]).T]
    )
