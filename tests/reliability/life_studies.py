"""Studies of the component PUMP, and the text of a page."""

from reliability.models.studies import Study
from reliability.services.studies import run_study, save_study


def study(kind="life", **inputs):
    return run_study(save_study(Study(kind=kind, inputs={"component": "PUMP", "method": "regression"} | inputs)))


def compared(**inputs):
    return run_study(save_study(Study(kind="life_comparison", inputs={"component": "PUMP", **inputs})))


def text(response):
    assert response.status_code == 200
    return response.content.decode().replace("\N{NO-BREAK SPACE}", " ")
