from copy import deepcopy
from typing import Any

import numpy as np
from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from common.forms import Form, ModelForm
from imports.field_names import field_label
from imports.forms.runs import OptionsForm, kind_choices
from imports.mapping import map_columns
from imports.models.mappings import SavedMapping
from imports.models.runs import ImportRun
from imports.readers import Column, Table
from imports.schema import Field, Kind, kinds
from imports.user_mapping import UserMapping, column_labels, word_key

_SETTINGS = ("date_order", "decimal", "repeats")


def sample_table(run: ImportRun) -> Table:
    """Enough of the file to suggest a mapping without reading it again."""
    columns = [Column.of(each["own"], each["samples"] or [""], at) for at, each in enumerate(run.columns)]
    return Table(columns, np.zeros(1, np.int32))


def likeliest_kind(run: ImportRun) -> Kind:
    maps = [map_columns(kind, sample_table(run)) for kind in kinds().values()]
    return kinds().get(run.kind) or max(maps, key=lambda found: (len(found.used), found.kind.name == "failures")).kind


class KindForm(Form):
    kind = forms.ChoiceField(label=_("Kind of file"), choices=kind_choices)


class MappingForm(Form):
    """A choice of field for each column of a file, and a meaning or a replacement for each word that needs one."""

    name = forms.CharField(
        label=_("Save the mapping as"),
        required=False,
        max_length=100,
        help_text=_("Files with these headings will get it by themselves. Leave it empty to use it only now."),
    )

    def __init__(self, run: ImportRun, kind: Kind, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.run, self.kind = run, kind
        earlier = UserMapping(**run.mapping)
        self.earlier = earlier if earlier.kind == kind.name else UserMapping()
        self.fields["name"].initial = f"{kind.label}: {run.file_name}"[:100]
        for name in _SETTINGS:
            self.fields[name] = deepcopy(OptionsForm.base_fields[name])
            self.fields[name].initial = run.options.get(name) or getattr(earlier, name)
        self._add_columns()
        self._add_words()

    def _add_columns(self) -> None:
        table = sample_table(self.run)
        self.labels = column_labels(table.headings)
        if self.run.kind == self.kind.name and any(each["field"] for each in self.run.columns):
            self.placed = [each["field"] for each in self.run.columns]
        else:
            used = map_columns(self.kind, table).used
            self.placed = [used.get(column, "") for column in table.columns]
        choices = [("", _("Not imported")), *((each.name, _field_label(each)) for each in self.kind.fields)]
        for at, (label, column) in enumerate(zip(self.labels, self.run.columns, strict=True)):
            samples = " · ".join(column["samples"])
            self.fields[f"column_{at}"] = forms.ChoiceField(
                label=label, choices=choices, required=False, initial=self.placed[at], help_text=samples
            )

    def _add_words(self) -> None:
        known = {each.name: each for each in self.kind.fields}
        self.words = list(self.run.words) if self.run.kind == self.kind.name else []
        self.words += [
            {"field": name, "word": word, "rows": 0, "meaning": replacement}
            for name, replaced in self.earlier.values.items()
            for word, replacement in list(replaced.items())[:100]
            if not known[name].allowed
        ]
        for at, each in enumerate(self.words):
            rows = ngettext("%(count)s row", "%(count)s rows", each["rows"]) % {"count": each["rows"]}
            shared: dict[str, Any] = {"label": each["word"], "required": False, "initial": each["meaning"]}
            shared["help_text"] = rows if each["rows"] else ""
            if allowed := known[each["field"]].allowed:
                self.fields[f"word_{at}"] = forms.ChoiceField(
                    choices=[("", _("Not decided")), *allowed.items()], **shared
                )
            else:
                widget = forms.TextInput({"placeholder": _("Read it as")})
                self.fields[f"word_{at}"] = forms.CharField(max_length=140, widget=widget, **shared)

    def column_fields(self) -> list[forms.BoundField]:
        return [self[f"column_{at}"] for at in range(len(self.labels))]

    def word_groups(self) -> list[dict[str, Any]]:
        groups: dict[str, dict[str, Any]] = {}
        headings = dict(zip(self.placed, self.labels, strict=True))
        for at, each in enumerate(self.words):
            group = groups.setdefault(
                each["field"], {"heading": headings.get(each["field"], each["field"]), "fields": []}
            )
            group["fields"].append(self[f"word_{at}"])
            group["is_open"] = group.get("is_open") or not each["meaning"]
        return list(groups.values())

    def clean(self) -> dict[str, Any]:
        chosen = {self.cleaned_data.get(field.name) for field in self.column_fields()}
        if missing := [
            field_label(each.name) for each in self.kind.fields if each.required and each.name not in chosen
        ]:
            raise ValidationError(_("Choose a column for: %(fields)s.") % {"fields": ", ".join(missing)})
        return self.cleaned_data

    def mapping(self) -> dict[str, Any]:
        data, values = self.cleaned_data, deepcopy(self.earlier.values)
        for at, each in enumerate(self.words):
            words = values.setdefault(each["field"], {})
            words.pop(word_key(each["word"]), None)
            if data[f"word_{at}"]:
                words[each["word"]] = data[f"word_{at}"]
        columns = {label: data[f"column_{at}"] for at, label in enumerate(self.labels)}
        settings = {name: data[name] for name in _SETTINGS}
        values = {name: words for name, words in values.items() if words}
        return UserMapping(self.kind.name, columns, values, encoding=self.earlier.encoding, **settings).as_json()


def _field_label(field: Field) -> str:
    label = field_label(field.name)
    return f"{label} *" if field.required else label


class SavedMappingForm(ModelForm):
    class Meta:
        model = SavedMapping
        fields = ["name", "content"]
        widgets = {"content": forms.Textarea({"rows": 12})}
        help_texts = {"content": _("As JSON, like a mapping file.")}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.initial["content"] = self.initial.get("content") or {}
