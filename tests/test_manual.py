"""Each command of the manual is run here, is run elsewhere in CI, or has a stated reason why not.

A command is an indented line, or a program named in backticks. Other samples stand in a fence with a language.
"""

import os
import re
import shlex
import shutil
import subprocess
from glob import glob

import pytest
from django.core.management import call_command, get_commands, load_command_class
from django.core.management.base import CommandError

from cmms import supervisor
from imports.schema import kinds
from tenants.scoping import nowhere, scope
from tests import factories
from tests.installation import ROOT

PAGES = {str(path.relative_to(ROOT)): path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
FENCE = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
IN_TEXT = re.compile(r"`((?:scripts|\.ci)/\w[^`]*|(?:celery|curl|docker|git|gunicorn|pip|pytest|python3?|uv) [^`]*)`")

# The command, and the file in which CI runs it with the text that does so.
ELSEWHERE = {
    "scripts/test": (".ci/run", "scripts/test -m"),
    "scripts/check": (".ci/run", "(scripts/check &&"),
    "scripts/check-wheel": (".ci/run", "&& scripts/check-wheel)"),
    "scripts/translations": ("scripts/check", "scripts/translations --check"),
    "cmms serve": ("tests/cmms/test_serve.py", "installation.serve()"),
    "pip install --constraint requirements.txt .": (
        "scripts/check-wheel",
        "pip install --constraint requirements.txt . ",
    ),
}
# tests/faults and tests/cmms/test_serve.py start these, on a port of their own.
SUPERVISED = {shlex.join(line[2:]) for line in supervisor.commands("127.0.0.1:8000", 2, 2).values()}
STARTS = {"scripts/run": "manage.py serve --demo", "scripts/run --empty": "manage.py serve --empty --empty"}
NOT_RUN = {
    "docker compose up --detach": "CI has no Docker engine",
    "docker compose exec web cmms create_org plant --owner owner": "CI has no Docker engine",
    "uv pip compile --universal --python-version 3.11 --no-header --no-annotate pyproject.toml -o requirements.txt": (
        "it asks the package index, and rewrites the pins"
    ),
    "python -m cmms.locale.english": "it rewrites a committed file, which a test compares with its source",
    ".ci/run": "it is CI itself",
    "scripts/audit-pages": "it takes longer than CI may",
    "scripts/fuzz-api": "it takes longer than CI may",
    "scripts/make-upgrade-fixture": "it rewrites the fixtures that the tests are held to",
}
# Not run either: benchmarks take minutes, and need an idle machine.
BENCHMARK = re.compile(r"(?:\w+=\S+ )*(?:\.venv/bin/)?python (benchmarks/\w+\.py)(.*)")

FILES = {
    "assets.csv": "code,name\nA1,Press\n",
    "log.csv": "asset,time\nA1,2024-01-31\n",
    "log.xlsx": "asset,time\nA1,2024-01-31\n",
    "iw29.xlsx": "Notification;Typ;Equipment;Malfunct. start;System status\n1;M2;A1;31.01.2024;NOCO\n",
    "iw39.txt": "Order;Order Type;Equipment;Bsc start;System status\n2;PM01;A1;15.02.2024;TECO\n",
    "ik17.MHTML": "MeasDocument;Measuring point;Equipment;Date;Meas/TotCtrRdg\n3;9;A1;15.01.2024;100\n",
    "events.csv": "turbine_num,code,time_on,time_off,duration,stop_cat,description\n"
    "1,9,2024-01-01 00:00,2024-01-01 01:00,,ok,\n1,7,2024-01-01 02:00,2024-01-01 03:00,,fault,\n",
}
# A restore is refused here because the database has tables. tests/upgrade restores into an empty one.
STATUS = {"restore": 2}


def commands_of(text):
    text = re.sub(r" *\\\n\s*", " ", FENCE.sub("", text))
    found = re.findall(r"^ {4,}(\S.*)", text, re.MULTILINE) + IN_TEXT.findall(text)
    return [re.sub(r" +# .*", "", line).replace(".venv/bin/python manage.py", "cmms") for line in found]


def runs_here(command):
    return command.split()[0] in ("cmms", "curl", "echo") and command not in ELSEWHERE


def unaccounted(text):
    listed = {*ELSEWHERE, *SUPERVISED, *STARTS, *NOT_RUN}
    return [each for each in commands_of(text) if not (runs_here(each) or each in listed or BENCHMARK.match(each))]


COMMANDS = {command for text in PAGES.values() for command in commands_of(text)}


def test_every_command_is_accounted_for():
    assert {page: found for page, text in PAGES.items() if (found := unaccounted(text))} == {}
    assert {language for text in PAGES.values() for language, _ in FENCE.findall(text)} <= {"json", "python", "text"}
    assert {*ELSEWHERE, *SUPERVISED, *STARTS, *NOT_RUN} - COMMANDS == set()


def test_a_new_command_is_not_accounted_for():
    text = "Run `pip list`, or:\n\n    make \\\n        all  # slow\n    celery --app cmms.celery worker\n"
    assert unaccounted(text) == ["make all", "celery --app cmms.celery worker", "pip list"]


def test_the_commands_left_to_other_files_are_in_them():
    assert [command for command, (name, line) in ELSEWHERE.items() if line not in (ROOT / name).read_text()] == []
    for script, rest in (found.groups() for found in map(BENCHMARK.match, COMMANDS) if found):
        assert (ROOT / script).exists(), script
        source = "".join(path.read_text() for path in ROOT.glob("benchmarks/*.py"))
        assert [flag for flag in re.findall(r"--[\w-]+", rest) if f'"{flag}"' not in source] == [], script


@pytest.mark.parametrize("command", STARTS)
def test_the_run_script_installs_and_then_serves(command, tmp_path):
    """Its Python only notes what it is asked. tests/cmms/test_serve.py really serves, with either flag."""
    (python := tmp_path / "bin/python").parent.mkdir()
    python.write_text(f'#!/bin/sh\necho "$@" >>{shlex.quote(str(tmp_path))}/asked\n')
    python.chmod(0o755)
    subprocess.run(command.split(), cwd=ROOT, check=True, env=os.environ | {"CMMS_VENV": str(tmp_path)})
    *_, install, serve = (tmp_path / "asked").read_text().splitlines()
    assert re.fullmatch(r"-m pip install .*--requirement requirements\.txt", install)
    assert serve == STARTS[command]


def run_cmms(name, *arguments):
    try:
        with nowhere():
            call_command(name, *(found for each in arguments for found in sorted(glob(each)) or [each]))
    except CommandError as error:
        return error.returncode
    except SystemExit as error:
        return error.code
    return 0


@pytest.mark.parametrize("page", sorted(page for page, text in PAGES.items() if any(map(runs_here, commands_of(text)))))
def test_the_commands_of_a_page_run(page, live_server, tmp_path, monkeypatch, settings):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cmms").symlink_to(ROOT / "cmms")
    shutil.copy(ROOT / "tests/data/risk-factors/lives.csv", tmp_path)
    for name, content in {**FILES, "mapping.json": dict(FENCE.findall(PAGES[page])).get("json", "")}.items():
        (tmp_path / name).write_text(content)
    with scope(factories.organisation("depot")):
        factories.asset("A1")
        token = factories.token(factories.member("admin"))
    monkeypatch.setattr("builtins.input", lambda question: "depot")
    monkeypatch.setattr("getpass.getpass", lambda prompt: "a long new password")
    # `analyse` uses the test's database as its scratch one.
    monkeypatch.setattr("cmms.management.commands.analyse.call_command", lambda *args, **kwargs: None)

    for command in filter(runs_here, commands_of(PAGES[page])):
        program, *words = shlex.split(command)
        if program == "cmms":
            settings.SCRATCH = words[0] == "analyse"
            assert run_cmms(*words) == STATUS.get(words[0], 0), command
        elif shutil.which(program):
            line = command.replace("http://127.0.0.1:8000", live_server.url).replace("curl ", "curl --fail ", 1)
            subprocess.run(line, shell=True, check=True, env=os.environ | {"TOKEN": token, "no_proxy": "*"})
        else:
            pytest.skip(f"{program} is not installed")


def test_the_commands_and_flags_named_in_the_text_exist():
    shown = {command.split()[1] for command in COMMANDS if command.startswith("cmms ")}
    helps = {
        name: load_command_class(get_commands()[name], name).create_parser("", name).format_help() for name in shown
    }
    text = "".join(text for page, text in PAGES.items() if page != "docs/performance.md")
    assert set(re.findall(r"`cmms (\w+)", text)) <= shown
    assert set(re.findall(r"`(?:cmms \w+ )?(--[\w-]+)", text)) <= set(re.findall(r"--[\w-]+", "".join(helps.values())))


def test_the_table_of_settings_has_those_that_are_read():
    source = "".join(path.read_text() for path in ROOT.glob("cmms/*.py"))
    rows = "".join(re.findall(r"^\| `[A-Z][^|]*", PAGES["docs/operating.md"], re.MULTILINE))
    assert set(re.findall(r"CMMS_\w+", rows)) == set(re.findall(r"CMMS_\w+", source))


def test_the_columns_of_each_kind_of_file_exist():
    rows = re.findall(r"^\| `(\w+)` \|(.*)\|(.*)\|$", PAGES["docs/file-kinds.md"], re.MULTILINE)
    assert rows
    for kind, required, optional in rows:
        fields = kinds()[kind].fields
        assert set(re.findall(r"\w+", required)) == {each.name for each in fields if each.required}, kind
        assert set(re.findall(r"\w+", optional)) <= {each.name for each in fields}, kind


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page, text in PAGES.items():
        for target, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            path = (ROOT / page).parent / target if target else ROOT / page
            assert path.exists(), f"{page} links to {target}"
            if heading:
                titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
    assert [page for page in PAGES if page != "README.md" and f"({page})" not in PAGES["README.md"]] == []
