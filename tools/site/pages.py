"""Execute a notebook, and translate nbdev's conventions into myst-nb's."""

import hashlib
import inspect
import os
import pkgutil
import re
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

ROOT = Path(__file__).resolve().parents[2]
DIRECTIVE = re.compile(r"^#\| ?([\w-]+):? ?(.*)\n?", re.MULTILINE)
TAGS = {
    "hide": "remove-cell",
    "default_exp": "remove-cell",
    "echo": "remove-input",
    "output": "remove-output",
}


def executed(output: Path, settings: dict[str, str], page: str) -> Any:
    """The page with its outputs, run again only if it, the library or the build has changed."""
    path = ROOT / "nbs" / page
    inputs = [
        path,
        ROOT / "settings.ini",
        Path(__file__).with_name("frames.py"),
        *sorted((ROOT / "hplit").rglob("*.py")),
    ]
    cached = output / "cache" / hashlib.sha256(b"".join(file.read_bytes() for file in inputs)).hexdigest()
    if cached.exists():
        return nbformat.read(cached, 4)
    notebook = nbformat.read(path, 4)
    arguments = f"{str(output)!r}, {'../' * page.count('/')!r}, {settings['dpi']}"
    notebook.cells.insert(
        0, nbformat.v4.new_code_cell(f"import tools.site.frames as _; _.install({arguments})")
    )
    client = NotebookClient(
        notebook, timeout=int(settings["cell_timeout"]), resources={"metadata": {"path": ROOT}}
    )
    client.execute(
        env={k: v for k, v in os.environ.items() if k != "MPLBACKEND"} | {"OPENBLAS_NUM_THREADS": "1"}
    )
    del notebook.cells[0]
    notebook.metadata.pop("widgets", None)
    cached.parent.mkdir(exist_ok=True)
    nbformat.write(notebook, cached)
    return notebook


def reference_entry(name: str) -> str:
    thing = pkgutil.resolve_name(name)
    if not inspect.isclass(thing):
        directive = f".. autofunction:: {name}"
    elif issubclass(thing, Exception):
        directive = f".. autoexception:: {name}"
    else:
        # These are made by the library's functions, so their constructors are of no interest.
        made = name.split(".")[-1] not in ("Lowpass", "Bandpass", "Arima", "SmoothTrend")
        inherited = "\n   :inherited-members:" * name.endswith("pass")
        directive = f".. autoclass:: {name}{'()' * made}\n   :members:{inherited}"
    return f"```{{eval-rst}}\n{directive}\n```"


def translated(cell: Any) -> Any:
    if cell.cell_type != "code":
        return cell
    if shown := re.fullmatch(r"show_doc\((.+)\)", cell.source):
        return nbformat.v4.new_markdown_cell(reference_entry(shown[1]))
    directives = dict(DIRECTIVE.findall(cell.source))
    cell.source, cell.metadata = (
        DIRECTIVE.sub("", cell.source),
        {"tags": [TAGS[d] for d in directives if d in TAGS]},
    )
    if summary := directives.get("code-summary"):
        cell.metadata["tags"].append("hide-cell")
        cell.metadata["mystnb"] = {"code_prompt_show": summary, "code_prompt_hide": summary}
    elif (
        all(re.match(r"import |from |[ )]|$", line) for line in cell.source.splitlines())
        and not directives.keys() & TAGS
    ):
        cell.metadata["tags"].append("hide-input")
        cell.metadata["mystnb"] = {"code_prompt_show": "Imports", "code_prompt_hide": "Imports"}
    return cell


def stage_notebook(output: Path, settings: dict[str, str], page: str, ending: str) -> None:
    """Put the page where Sphinx reads it, with `ending` as a last cell of Markdown."""
    is_reference = page.startswith("reference/")
    notebook = nbformat.read(ROOT / "nbs" / page, 4) if is_reference else executed(output, settings, page)
    notebook.cells = [*map(translated, notebook.cells), nbformat.v4.new_markdown_cell(ending)]
    notebook.metadata["language_info"] = {"name": "python", "pygments_lexer": "python"}
    nbformat.write(notebook, output / "source" / page)
