import re
import subprocess
import sys
from pathlib import Path

GUIDE = Path(__file__).parents[3] / "docs" / "adding-a-method.md"
SCRIPT = """
from exact_lanczos.experiments import methods
from exact_lanczos.experiments.methods.registry import REGISTRY, Entry
methods.__path__.append(".")
REGISTRY.update({{ {entry} }})

import exact_lanczos as xl
from exact_lanczos_dashboard.plots.methods import CHARTS

def run(process, input):
    return xl.run_experiment(tab="methods", process=process, input=input, n=16)

assert "none of the classical Arnoldi operations" in str(run("classical_arnoldi", "structured"))
classical, modified = (run(name, "arbitrary") for name in ("classical_arnoldi", "arnoldi"))
assert all(chart.draw(classical).traces for chart in CHARTS)
H, other = classical.runs["classical_arnoldi"].H, modified.runs["arnoldi"].H
assert 0 < abs(H - other)[:, :5].max() < 1e-11
"""


def test_the_guides_one_file_and_one_entry_add_a_method(tmp_path):
    file, entry = re.findall(r"```\w+\n(.*?)```", GUIDE.read_text(encoding="utf-8"), re.S)
    (tmp_path / "classical_arnoldi.py").write_text(file, encoding="utf-8")
    subprocess.run([sys.executable, "-c", SCRIPT.format(entry=entry)], cwd=tmp_path, check=True)
