"""The manual's walk-through: its commands print what it says that they do."""

import re
from pathlib import Path

PAGE = (Path(__file__).parents[2] / "docs" / "improving.md").read_text(encoding="utf-8")


def test_the_walk_through(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"```stim (\S+)\n(.*?)```", PAGE, re.S):
        Path(name).write_text(text)
    commands = re.findall(r"```console\n\$ threshold-explorer (.*?)\n(.*?)```", PAGE, re.S)
    assert len(commands) == PAGE.count("```console") > 0
    for command, shown in commands:
        code, out, _ = run(command)
        assert code == 0
        for excerpt in shown.strip().split("\n\n"):
            assert excerpt in out
