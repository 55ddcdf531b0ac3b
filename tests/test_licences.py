"""Rocof is under the MIT licence, which its dependencies must allow."""

import re
from importlib.metadata import metadata

import pytest
from packaging.requirements import Requirement

from tests.installation import ROOT

PINS = [Requirement(line) for line in (ROOT / "requirements.txt").read_text().splitlines()]
PERMISSIVE = re.compile(r"MIT|BSD|Apache|PSF|Python Software Foundation|ISC|Zlib|CC0")
# Weak copyleft binds changes to these packages, not a program that imports them.
WEAK_COPYLEFT = {"psycopg": "LGPL", "psycopg-binary": "LGPL", "certifi": "MPL", "fido2": "MPL"}


@pytest.mark.parametrize("name", [pin.name for pin in PINS if not pin.marker or pin.marker.evaluate()])
def test_dependency_allows_the_mit_licence(name):
    about = metadata(name)
    classified = [line for line in about.get_all("Classifier", []) if line.startswith("License ::")]
    licence = about.get("License-Expression") or " ".join(classified) or about.get("License", "")
    if name in WEAK_COPYLEFT:
        assert WEAK_COPYLEFT[name] in licence
    else:
        assert PERMISSIVE.search(licence)
        assert not re.search(r"GPL|MPL|SSPL", licence)
