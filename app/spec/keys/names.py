"""The responses, approximations and topologies, each with the other names that people give it."""

RESPONSES = {
    "lowpass": "LP, LPF, low-pass filter",
    "highpass": "HP, HPF, high-pass filter",
    "bandpass": "BP, BPF, band-pass filter",
    "bandstop": "BS, BSF, BRF, band-stop filter, band-reject, band-rejection, band-elimination, notch",
    "multiplexer": "diplexer, triplexer, duplexer, mux",
    "divider": "power divider, splitter, power splitter, combiner",
    "hybrid": "hybrid coupler, 3 dB hybrid",
    "coupler": "directional coupler",
    "match": "matching network, matching, impedance match",
    "bias-tee": "bias T, biastee, bias network",
}
_CHEBYSHEV = [
    f"{start}eb{vowel}{middle}e{end}"
    for start in ("ch", "tch", "tsch", "c")
    for vowel in "yi"
    for middle in ("sh", "ch", "sch", "s", "c")
    for end in ("v", "f", "ff", "w")
] + ["cheby", "cheb"]


def _chebyshev(*forms: str) -> str:
    return ",".join(form.format(name) for name in _CHEBYSHEV for form in forms)


APPROXIMATIONS = {
    "butterworth": "butter, maximally flat, max flat, binomial",
    "chebyshev": "equal ripple, equiripple," + _chebyshev("{}", "{} 1", "{} I", "{} type 1", "{} type I"),
    "bessel": "Thomson, Bessel-Thomson, linear phase, maximally flat delay",
    "elliptic": "Cauer, ellip, elliptical, Zolotarev",
    "inverse-chebyshev": _chebyshev("inverse {}", "inv {}", "{} 2", "{} II", "{} type 2", "{} type II"),
}


def topology_names() -> dict[str, str]:
    """Each topology knows its own. They are slow to import, and many specifications name none."""
    from stripwright.layout.topologies.registry import all_topologies

    return {name: each.also_called for name, each in all_topologies().items()}
