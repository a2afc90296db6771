"""Print the benchmark tables as Markdown: all of them, or those named as arguments."""

import os
import platform
import sys
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

sys.path.append(
    str(Path(__file__).resolve().parent.parent / "tests")
)  # the 60-digit solver, and the browser and memory helpers

if __name__ == "__main__":
    packages = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "pandas", "statsmodels"))
    print(f"{os.cpu_count()} cores, {platform.machine()}; Python {platform.python_version()}, {packages}")
    for name in sys.argv[1:] or ["speed", "accuracy", "repaint", "growth"]:
        import_module(name).main()
