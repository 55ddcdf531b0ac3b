"""Tags and filters that every template has without loading them."""

from typing import Any

from django import forms, template
from django.utils.safestring import SafeString, mark_safe

from common import formatting, links
from common.numbers import NumberInput

register = template.Library()
register.simple_tag(links.link)
for function in (formatting.figure, formatting.fixed, formatting.percent, formatting.money):
    register.filter(function)


@register.simple_tag(takes_context=True)
def allowed_link(context: template.Context, route: str, *args: Any, **query: Any) -> str:
    """The link, or nothing if the member may not open it."""
    url = links.link(route, *args, **query)
    return url if links.may_open(context["request"], url) else ""


@register.simple_tag
def number_input(name: str, data: Any = None, **attrs: Any) -> SafeString:
    """For a form that is written out in its template. `data` is what was sent, if it is to be shown again."""
    widget = NumberInput({"class": "form-control", **{key.replace("_", "-"): value for key, value in attrs.items()}})
    return widget.render(name, widget.value_from_datadict(data or {}, {}, name))


@register.filter
def control(field: forms.BoundField) -> SafeString:
    """The field's widget with its Bootstrap class."""
    widget = field.field.widget
    if isinstance(widget, forms.CheckboxInput):
        style = "form-check-input"
    elif isinstance(widget, forms.RadioSelect):
        style = "choices"
    else:
        style = "form-select" if isinstance(widget, forms.Select) else "form-control"
    classes = [widget.attrs.get("class", ""), style, "is-invalid" if field.errors else ""]
    html = field.as_widget(attrs={"class": " ".join(filter(None, classes))})
    # Django's empty choice is a row of hyphens, and has no setting.
    return mark_safe(html.replace(">---------</option>", ">—</option>", 1))
