import json

import pytest
from hypothesis import settings

from q8double import export, load
from q8double.cli import main

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def cli(capsys):
    """Runs the command line, and gives its exit code, output and errors."""

    def run(*arguments):
        try:
            code = main(list(map(str, arguments)))
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def edited(tmp_path):
    """Exports a model, lets a function change the file's data, and loads the result."""

    def edit(model, change):
        path = tmp_path / "model.json"
        export(model, path)
        data = json.loads(path.read_text())
        change(data)
        path.write_text(json.dumps(data))
        return load(path)

    return edit
