import re
from pathlib import Path

import exact_lanczos as xl

TESTS = Path(__file__).parent
PAGE = (TESTS.parent / "docs" / "paper.md").read_text(encoding="utf-8")
ROWS = re.findall(r"^\| (.+) \| (.+) \| (.+) \|$", PAGE, re.M)[1:]


def test_every_function_and_test_in_the_table_exists():
    for subject, functions, tests in ROWS:
        assert all(hasattr(xl, name.strip("`")) for name in functions.split(", ")), subject
        file, names = re.fullmatch(r"\[(.+)\]: (.+)", tests).groups()
        assert f"\n[{file}]: ../tests/{file}\n" in PAGE, subject
        source = (TESTS / file).read_text(encoding="utf-8")
        assert all(f"\ndef {name.strip('`')}(" in source for name in names.split(", ")), subject


def test_the_table_has_the_papers_seven_algorithms_two_lemmas_and_six_theorems():
    kinds = [subject.split(":")[0] for subject, _, _ in ROWS]
    assert {f"Algorithm {number}" for number in range(1, 8)} <= set(kinds)
    assert (kinds.count("Lemma"), kinds.count("Theorem")) == (2, 6)
