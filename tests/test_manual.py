"""The manual's commands run, and its links and flags exist."""

import os
import re
import shlex
import shutil
import subprocess
from glob import glob

import pytest
from django.core.management import call_command, get_commands, load_command_class
from django.core.management.base import CommandError

from tenants.scoping import nowhere, scope
from tests import factories
from tests.installation import ROOT

PAGES = {str(path.relative_to(ROOT)): path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
COMMAND = re.compile(
    r"^    (?:\$ )?(?:[A-Z_]+=\S+ )?((?:cmms|curl|echo|\.venv/bin/python manage\.py) .*)", re.MULTILINE
)
FILES = {
    "assets.csv": "code,name\nA1,Press\n",
    "log.csv": "asset,time\nA1,2024-01-31\nA1,soon\n",
    "log.xlsx": "asset,time\nA1,2024-01-31\n",
    "iw29.xlsx": "Notification;Typ;Equipment;Malfunct. start;System status\n1;M2;A1;31.01.2024;NOCO\n",
    "iw39.txt": "Order;Order Type;Equipment;Bsc start;System status\n2;PM01;A1;15.02.2024;TECO\n",
    "ik17.MHTML": "MeasDocument;Measuring point;Equipment;Date;Meas/TotCtrRdg\n3;9;A1;15.01.2024;100\n",
    "events.csv": "turbine_num,code,time_on,time_off,duration,stop_cat,description\n"
    "1,9,2024-01-01 00:00,2024-01-01 01:00,,ok,\n1,7,2024-01-01 02:00,2024-01-01 03:00,,fault,\n",
}
# The manual shows a rejected row, and a restore is refused here because the database has tables.
STATUS = {"import_files": 1, "restore": 2}


def commands_of(text):
    return COMMAND.findall(re.sub(r"\\\n\s*", "", text))


def run_cmms(name, *arguments):
    try:
        with nowhere():
            call_command(name, *(found for each in arguments for found in sorted(glob(each)) or [each]))
    except CommandError as error:
        return error.returncode
    except SystemExit as error:
        return error.code
    return 0


@pytest.mark.parametrize("page", sorted(page for page, text in PAGES.items() if commands_of(text)))
def test_the_commands_of_a_page_run(page, live_server, tmp_path, monkeypatch, settings):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "cmms").symlink_to(ROOT / "cmms")
    shutil.copy(ROOT / "tests/data/risk-factors/lives.csv", tmp_path)
    shown = re.search(r"```json\n(.*?)```", PAGES[page], re.DOTALL)
    for name, content in {**FILES, "mapping.json": shown[1] if shown else ""}.items():
        (tmp_path / name).write_text(content)
    with scope(factories.organisation("depot")):
        factories.asset("A1")
        token = factories.token(factories.member("admin"))
    monkeypatch.setattr("builtins.input", lambda question: "depot")
    # `analyse` uses the test's database as its scratch one.
    monkeypatch.setattr("cmms.management.commands.analyse.call_command", lambda *args, **kwargs: None)

    for command in commands_of(PAGES[page]):
        words = shlex.split(command.replace(".venv/bin/python manage.py", "cmms"), comments=True)
        if words[0] == "cmms":
            settings.SCRATCH = words[1] == "analyse"
            assert run_cmms(*words[1:]) == STATUS.get(words[1], 0), command
        elif shutil.which(words[0]):
            line = command.replace("http://127.0.0.1:8000", live_server.url).replace("curl ", "curl --fail ", 1)
            subprocess.run(line, shell=True, check=True, env=os.environ | {"TOKEN": token, "no_proxy": "*"})


def test_the_flags_named_in_the_text_exist():
    named = [found for text in PAGES.values() for found in re.findall(r"`cmms (\w+)([^`]*)`", text)]
    assert named
    for name, rest in named:
        known = load_command_class(get_commands()[name], name).create_parser("cmms", name).format_help()
        assert [flag for flag in re.findall(r"--[\w-]+", rest) if flag not in known] == [], name


def test_links_lead_somewhere_and_the_readme_lists_every_page():
    for page, text in PAGES.items():
        for target, heading in re.findall(r"\]\((?!https?:)([^)#]+)#?([^)]*)\)", text):
            path = (ROOT / page).parent / target
            assert path.exists(), f"{page} links to {target}"
            if heading:
                titles = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE)
                assert heading in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
    assert [page for page in PAGES if page != "README.md" and f"({page})" not in PAGES["README.md"]] == []
