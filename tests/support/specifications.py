"""A specification that uses every kind of value, and ways to vary it."""

from stripwright.spec.reader import read_job

WIFI = """\
name: wifi
response: bandpass
approximation: chebyshev
passband: [2.35 GHz, 2.55 GHz]
ripple: 0.5 dB
return_loss: 15 dB
max_loss: 3 dB
reject:
  - {at: 2.0 GHz, by: 30 dB}
  - {from: 3.0 GHz, to: 4.0 GHz, by: 25 dB}
order: 3
impedance: 50 ohm
topology: coupled-line
options: {feed: tapped}
substrate: {er: 3.66, height: 0.508 mm, copper: 35 um, loss_tangent: 0.0037}
fab: {min_width: 0.15 mm, min_gap: 0.15 mm, via_drill: 0.4 mm}
fixed: {gap1: 0.2 mm, c1: 1.5 pF}
"""


def wifi_with(old, new):
    assert old in WIFI
    return WIFI.replace(old, new, 1)


def job_in(folder, content, name="spec.yaml"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_job(path)
