"""Runs the openEMS models beside this script, and writes their S-parameters as Touchstone.

Written by Stripwright. Needs Python with NumPy, and the openEMS program on the PATH.
"""

import argparse
import hashlib
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np


def spectrum(probe: Path, frequencies: np.ndarray) -> np.ndarray:
    time, value = np.loadtxt(probe, comments="%", ndmin=2).T
    return np.array([np.exp(-2j * np.pi * frequency * time) @ value for frequency in frequencies])


def waves(folder: Path, settings: dict, frequencies: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The incoming and outgoing waves of one run, moved from the probes to the port planes."""
    incoming, outgoing = [], []
    for number, port in enumerate(settings["ports"], 1):
        volts = spectrum(folder / f"v{number}", frequencies)
        amps = sum(spectrum(folder / f"i{number}{side}", frequencies) for side in "ab") / 2
        known = np.linspace(frequencies[0], frequencies[-1], len(port["radians"]))
        delay = np.exp(-port["nepers"] - 1j * np.interp(frequencies, known, port["radians"]))
        forward, backward = (volts + port["ohms"] * amps) * delay, (volts - port["ohms"] * amps) / delay
        drop = (forward - backward) * settings["impedance"] / port["ohms"]
        incoming.append(forward + backward + drop)
        outgoing.append(forward + backward - drop)
    # Each part is a port too. What comes in there is none once the part's own impedance is in its place.
    omega = 2j * np.pi * frequencies
    for number, (elastance, henry, ohm, skin, farad, siemens) in enumerate(settings.get("parts", []), 1):
        series = elastance / omega + omega * henry + ohm + skin * np.sqrt(frequencies / 1e9)
        volts, amps = (spectrum(folder / f"{kind}p{number}", frequencies) for kind in "vi")
        incoming.append(volts + amps / (1 / series + omega * farad + siemens))
    return np.transpose(incoming), np.transpose(outgoing)


def signed(text: bytes) -> bytes:
    """With a last line by which this script knows its own, unchanged result."""
    return text + f"! sha256 {hashlib.sha256(text).hexdigest()}\n".encode()


def is_own_result(path: Path) -> bool:
    if path.is_symlink() or not path.stat().st_mode & 0o200:
        return False
    content = path.read_bytes()
    return content == signed(content.rpartition(b"! sha256 ")[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--symmetric", action="store_true", help="drive port 1 only; port 2 sees the same")
    parser.add_argument("--threads", type=int, default=0, help="default: openEMS's choice")
    parser.add_argument("--points", type=int, default=601)
    parser.add_argument("--force", action="store_true", help="replace a result that is not this script's")
    arguments, here = parser.parse_args(), Path(__file__).resolve()
    settings = json.loads(here.with_suffix(".json").read_text(encoding="utf-8"))
    count = len(settings["ports"])
    output = here.with_suffix(f".s{count}p")
    if os.path.lexists(output) and not arguments.force and not is_own_result(output):
        parser.exit(2, f"error: this would replace {output}. Move it away, or give --force.\n")
    if not (program := shutil.which("openEMS")):
        sys.exit("error: the openEMS program is not on the PATH. On Debian: apt-get install openems")
    if arguments.symmetric and len(settings["models"]) != 2:
        sys.exit("error: --symmetric is for two ports and no coils; leave it out")
    frequencies, runs = np.linspace(settings["start"], settings["stop"], arguments.points), []
    for model in settings["models"][: 1 if arguments.symmetric else None]:
        with tempfile.TemporaryDirectory() as scratch:
            command = [program, str(here.with_name(model)), f"--numThreads={arguments.threads}"]
            if subprocess.run([*command, "--engine=multithreaded"], cwd=scratch, check=False).returncode:
                sys.exit(f"error: openEMS failed on {model}; its own messages are above")
            runs.append(waves(Path(scratch), settings, frequencies))
    if arguments.symmetric:
        runs.append((runs[0][0][:, ::-1], runs[0][1][:, ::-1]))
    incoming, outgoing = (np.stack(own, axis=-1) for own in zip(*runs, strict=True))
    s = (outgoing @ np.linalg.inv(incoming))[:, :, :count]
    # Touchstone gives a two-port by columns on one line, and more ports by rows, a line each.
    rows = s.transpose(0, 2, 1).reshape(-1, 1, 4) if count == 2 else s
    lines = (
        f"{f:.10g} " + "\n ".join(" ".join(f"{z.real:.10g} {z.imag:.10g}" for z in row) for row in own)
        for f, own in zip(frequencies, rows, strict=True)
    )
    header = f"! openEMS, thin perfect copper, {settings['cell'] * 1e3:.3g} mm edge cells\n"
    header += f"# Hz S RI R {settings['impedance']:g}"
    output.write_bytes(signed("\n".join([header, *lines, ""]).encode()))
    print(output)


if __name__ == "__main__":
    main()
