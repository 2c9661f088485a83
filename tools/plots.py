"""Runs the patterns' benchmark, and plots its sweeps."""

import re
import subprocess
from collections import defaultdict

import matplotlib.pyplot as plt
from pictures import PICTURES, ROOT

SWEEPS = {"veins_by_count": "veins on each side", "wiggles_by_steps": "segments in a fibre, at equal coverage"}
POINTS = 1 << 15
NANOSECONDS = {"ns": 1, "µs": 1e3, "ms": 1e6, "s": 1e9}


def measure() -> dict[tuple[str, str], dict[int, float]]:
    """The median nanoseconds for a look-up, by sweep, method and value."""
    output = subprocess.check_output(["cargo", "bench", "--bench", "patterns"], cwd=ROOT, text=True)
    print(output)
    sweep = ""
    method = ""
    medians: dict[tuple[str, str], dict[int, float]] = defaultdict(dict)
    for name, rest in re.findall(r"─ (\w+)(.*)", output):
        if name.isdigit():
            time, unit = rest.split("│")[2].split()
            medians[sweep, method][int(name)] = float(time) * NANOSECONDS[unit] / POINTS
        elif name in {"script", "direct", "prepared"}:
            method = name
        else:
            sweep = name
    return medians


def main() -> None:
    medians = measure()
    figure, panels = plt.subplots(1, 2, figsize=(9, 3.2), sharey=True, layout="constrained")
    for panel, (sweep, label) in zip(panels, SWEEPS.items(), strict=True):
        for method, color in (("script", "#5c6bc0"), ("direct", "#b5651d"), ("prepared", "#2e7d32")):
            values = medians[sweep, method]
            panel.loglog(list(values), list(values.values()), "o-", color=color, label=method)
        panel.set(title=sweep.partition("_")[0], xlabel=label, ylabel="ns a look-up")
        panel.set_xticks(list(values), map(str, values))
        panel.set_xticks([], minor=True)
        panel.spines[["top", "right"]].set_visible(False)
        panel.legend(frameon=False)
    figure.savefig(PICTURES / "look_ups.png", dpi=100)


if __name__ == "__main__":
    main()
