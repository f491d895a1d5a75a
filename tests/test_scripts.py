"""The scripts beside the package."""

import runpy
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
# measure.py is only imported.
BENCHMARKS = [path for path in sorted(ROOT.glob("benchmarks/*.py")) if path.name != "measure.py"]


@pytest.mark.parametrize("script", [ROOT / "derivations/build.py", *BENCHMARKS], ids=lambda path: path.name)
@pytest.mark.parametrize(("option", "status"), [("--help", 0), ("--no-such-option", 2)])
def test_an_option_starts_no_work(script, option, status, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(script.parent)
    monkeypatch.setattr(sys, "argv", [str(script), option])
    with pytest.raises(SystemExit) as ending:
        runpy.run_path(str(script), run_name="__main__")
    assert ending.value.code == status and "usage: " in "".join(capsys.readouterr())
    assert not any(tmp_path.iterdir())
