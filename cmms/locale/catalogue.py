"""Extracts the marked strings, merges them into the catalogue, compiles it and checks it: `scripts/translations`."""

import argparse
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation import templatize

ROOT = Path(__file__).parents[2]
CATALOGUE = ROOT / "cmms/locale/pt/LC_MESSAGES/django.po"
PACKAGES = ["cmms", "imports", "reliability", "workorders", "inventory", "assets", "tenants", "common"]
KEYWORDS = [
    "gettext_noop",
    "gettext_lazy",
    "ngettext_lazy:1,2",
    "pgettext:1c,2",
    "pgettext_lazy:1c,2",
    "npgettext:1c,2,3",
    "npgettext_lazy:1c,2,3",
]
PLACEHOLDER = re.compile(r"%\(\w+\)[-.\d]*[sdfgr]|%[%sd]|%?\{[^{}]*\}|</?\w+[^<>]*>")


def extract() -> polib.POFile:
    """What `makemessages` finds, without loading the project or writing beside the templates."""
    if not settings.configured:
        settings.configure()
    with tempfile.TemporaryDirectory() as scratch:
        files = [path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))]
        for number, template in enumerate(sorted((ROOT / "templates").rglob("*.*"))):
            files.append(Path(scratch, f"{number}-{template.name}.py"))
            files[-1].write_text(templatize(template.read_text("utf-8"), origin=str(template)), "utf-8")
        command = ["xgettext", "--language=Python", "--from-code=UTF-8", "--no-location", "--output=-"]
        command += ["--add-comments=Translators", *(f"--keyword={keyword}" for keyword in KEYWORDS), *map(str, files)]
        return polib.pofile(subprocess.run(command, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout)


def key(entry: polib.POEntry) -> tuple[str, str, str]:
    return entry.msgid, entry.msgctxt or "", entry.msgid_plural or ""


def wordings(entry: polib.POEntry) -> list[str]:
    return [entry.msgstr_plural.get(form, "") for form in (0, 1)] if entry.msgid_plural else [entry.msgstr]


def load() -> polib.POFile:
    return polib.pofile(str(CATALOGUE), wrapwidth=0)


def merge(catalogue: polib.POFile, source: polib.POFile) -> None:
    """Sorted and without line numbers, so that the file changes only where a string does."""
    known = {key(entry): entry for entry in catalogue if not entry.obsolete}
    catalogue[:] = sorted(source, key=key)
    for entry in catalogue:
        if old := known.get(key(entry)):
            entry.msgstr, entry.msgstr_plural, entry.tcomment = old.msgstr, old.msgstr_plural, old.tcomment
        entry.flags = ["fuzzy"] if old and old.fuzzy else []


def save(catalogue: polib.POFile) -> None:
    catalogue.save(str(CATALOGUE))
    catalogue.save_as_mofile(str(CATALOGUE.with_suffix(".mo")))


def fault(entry: polib.POEntry) -> str:
    if not all(wordings(entry)):
        return "untranslated"
    if entry.fuzzy:
        return "fuzzy"
    for english, wording in zip((entry.msgid, entry.msgid_plural), wordings(entry), strict=False):
        stray_signs = "%(" in english and "%" in PLACEHOLDER.sub("", wording)
        if stray_signs or set(PLACEHOLDER.findall(english)) != set(PLACEHOLDER.findall(wording)):
            return "placeholders differ"
    return ""


def faults(catalogue: polib.POFile, source: polib.POFile, compiled: bytes) -> Iterator[str]:
    wanted = {key(entry) for entry in source}
    for english, _context, _plural in sorted(wanted - {key(entry) for entry in catalogue if not entry.obsolete}):
        yield f"not in the catalogue: {english!r}"
    for entry in catalogue:
        if found := "obsolete" if entry.obsolete or key(entry) not in wanted else fault(entry):
            yield f"{found}: {entry.msgid!r}"
    if compiled != catalogue.to_binary():
        yield "stale: django.mo is not compiled from this catalogue"


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/translations", description=__doc__)
    parser.add_argument("--check", action="store_true", help="change nothing")
    catalogue, only_check, source = load(), parser.parse_args().check, extract()
    if not only_check:
        merge(catalogue, source)
        save(catalogue)
    found = list(faults(catalogue, source, CATALOGUE.with_suffix(".mo").read_bytes()))
    if found:
        print(*found, f"Mend {CATALOGUE.relative_to(ROOT)} and run scripts/translations.", sep="\n", file=sys.stderr)
    else:
        print(f"All {len(catalogue)} strings are translated.")
    return bool(found)


if __name__ == "__main__":
    sys.exit(main())
