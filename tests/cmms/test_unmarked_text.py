"""Words that no translator would see, and a check of the catalogue that can fail."""

import ast
import re
from html.parser import HTMLParser

import polib
from django.template.base import Lexer, TokenType

from cmms.locale.catalogue import PACKAGES, ROOT, faults

SAME_IN_EVERY_LANGUAGE = {"Rocof", "CSV", "XLSX", "Excel", "JSON", "HTTP", "MTBF", "AIC", "AICc", "BIC"}
READ_ATTRIBUTES = {"alt", "title", "placeholder", "aria-label", "label"}
READ_KEYWORDS = {"label", "help_text", "verbose_name", "empty_label", "empty_text", "x_title", "y_title"}


def words(text):
    return [word for word in re.findall(r"[A-Za-z]{2,}", text) if word not in SAME_IN_EVERY_LANGUAGE]


class BareWords(HTMLParser):
    def __init__(self, template):
        super().__init__()
        self.found, self.in_code = [], False
        template = re.sub(r"{% (blocktranslate|comment)\b.*?{% end\1 %}", " ", template, flags=re.S)
        template = re.sub(r"{% block \w+_class %}[^{]*", " ", template)
        self.feed(" ".join(part.contents for part in Lexer(template).tokenize() if part.token_type == TokenType.TEXT))
        self.close()

    def handle_starttag(self, tag, attrs):
        self.in_code = tag in ("code", "pre")
        self.found += [word for name, value in attrs if name in READ_ATTRIBUTES for word in words(value or "")]

    def handle_endtag(self, tag):
        self.in_code = False

    def handle_data(self, data):
        self.found += [] if self.in_code else words(data)


def bare_messages(source):
    for call in (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call)):
        texts = [keyword.value for keyword in call.keywords if keyword.arg in READ_KEYWORDS]
        if getattr(call.func, "id", "") in ("ValidationError", "UnusableFile"):
            texts += call.args[:1]
        for text in texts:
            for each in text.values if isinstance(text, ast.Dict | ast.JoinedStr) else [text]:
                if isinstance(each, ast.Constant) and words(str(each.value or "")):
                    yield each.value


def test_templates_have_no_bare_words():
    assert BareWords('<a title="Go {{ x }}">{% translate "Save" %} now</a>').found == ["Go", "now"]
    found = {path: BareWords(path.read_text("utf-8")).found for path in (ROOT / "templates").rglob("*.html")}
    assert {str(path): bare for path, bare in found.items() if bare} == {}


def test_labels_and_refusals_are_marked():
    assert list(bare_messages('ValidationError({"a": "Too big"}, label=_("Size"))')) == ["Too big"]
    # The API's schema is in English, and so are the labels that only it shows.
    paths = [path for package in PACKAGES for path in (ROOT / package).rglob("*.py")]
    paths = [path for path in paths if not {"migrations", "api", "stats", "demo"} & set(path.relative_to(ROOT).parts)]
    found = {str(path): list(bare_messages(path.read_text("utf-8"))) for path in paths}
    assert {path: bare for path, bare in found.items() if bare} == {}


def test_the_check_names_each_kind_of_gap():
    def catalogue(*entries):
        made = polib.POFile()
        made.extend(polib.POEntry(msgid=english, msgstr=wording, flags=flags) for english, wording, *flags in entries)
        return made

    good = ("%(n)s left", "faltam %(n)s")
    used = [good, ("a", ""), ("b", "b", "fuzzy"), ("%(n)s", "%(m)s"), ("%(n)s up", "%(n)s% acima"), ("{n}", "{m}")]
    assert not list(faults(catalogue(good), catalogue(good), catalogue(good).to_binary()))
    found = faults(catalogue(*used, ("old", "velho")), catalogue(*used, ("new", "")), catalogue(good).to_binary())
    assert [line.partition(":")[0] for line in found] == [
        "not in the catalogue",
        "untranslated",
        "fuzzy",
        *["placeholders differ"] * 3,
        "obsolete",
        "stale",
    ]
