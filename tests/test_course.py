import json
import re

import pytest

from hplit import lab
from hplit.exercises import check

LESSONS = [path for path in lab.shipped_notebooks() if path.stem != "start"]


def sources(path):
    return [
        ("".join(cell["source"]), cell["metadata"]) for cell in json.loads(path.read_text("utf-8"))["cells"]
    ]


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda path: path.stem)
def test_each_exercise_has_a_folded_solution_and_a_check_that_can_fail(lesson):
    cells = sources(lesson)
    asked = [key for text, _ in cells for key in re.findall(r'^check\("(.+)", answer\)', text, re.MULTILINE)]
    folded = [text for text, metadata in cells if metadata.get("jupyter", {}).get("source_hidden")]
    assert 3 <= len(asked) <= 5 and [re.search(r'assert check\("(.+?)"', text)[1] for text in folded] == asked
    assert all(repr(check(key, 12345.6)).startswith("Not yet") for key in asked)


def test_the_student_edition_has_no_solutions_and_its_links_work(tmp_path):
    lab.copy_notebooks(tmp_path, solutions=False)
    assert len(list(tmp_path.glob("*.ipynb"))) == 9
    for path in tmp_path.rglob("*.ipynb"):
        text = "\n".join(text for text, _ in sources(path))
        assert "assert check(" not in text
        assert all((path.parent / link).exists() for link in re.findall(r"\]\(([\w./]+\.ipynb)\)", text)), (
            path
        )


def test_solutions_are_not_left_in_a_student_edition_unnoticed(tmp_path):
    lab.copy_notebooks(tmp_path)
    with pytest.raises(ValueError, match="has solutions"):
        lab.copy_notebooks(tmp_path, solutions=False)
