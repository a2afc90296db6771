"""Stage the pages, then run Sphinx with warnings as errors."""

import configparser
import shutil
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import yaml
from sphinx.cmd.build import build_main

from tools.site.pages import ROOT, stage_notebook

HERE = Path(__file__).parent


def navigation(sections: list[dict[str, Any]]) -> str:
    trees = (
        "```{{toctree}}\n:hidden:\n:caption: {}\n\n{}\n```\n".format(s["section"], "\n".join(s["contents"]))
        for s in sections
    )
    return "\n".join(trees)


def main() -> int:
    parser = configparser.ConfigParser()
    parser.read(ROOT / "settings.ini", encoding="utf-8")
    settings, site = (
        dict(parser["docs"]),
        yaml.safe_load((ROOT / "_quarto.yml").read_text("utf-8"))["website"],
    )
    home, *sections = site["sidebar"]["contents"]
    pages = [home, *(page for section in sections for page in section["contents"])]
    output = ROOT / settings["output"]
    source = output / "source"
    for folder in (source, output / "html"):
        shutil.rmtree(folder, ignore_errors=True)
    for page in pages:
        (source / page).parent.mkdir(parents=True, exist_ok=True)
        if page.endswith(".md"):
            shutil.copy(ROOT / "nbs" / page, source / page)
    notebooks = [page for page in pages if page.endswith(".ipynb")]
    endings = [navigation(sections) if page == home else "" for page in notebooks]
    with ProcessPoolExecutor() as pool:
        list(pool.map(partial(stage_notebook, output, settings), notebooks, endings))
    overrides = {"project": site["title"], "html_title": site["title"], "html_theme": settings["theme"]}
    options = [
        f"-D{name}={value}" for name, value in (overrides | {"copyright": settings["copyright"]}).items()
    ]
    folders = ["-c", str(HERE), "-d", str(source / ".doctrees"), str(source), str(output / "html")]
    status = build_main(["-q", "-W", *options, *folders])
    shutil.copytree(output / "frames", output / "html/frames")
    print(f"The site is in {output / 'html'}")
    return status


if __name__ == "__main__":
    sys.exit(main())
