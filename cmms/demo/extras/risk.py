"""Studies of repairable units and of risk factors, ready to read."""

ORDER = 70
STUDIES = {"rail-fleet": ["repairable", "risk_factors"], "press-shop": ["repairable"]}


def populate(slug: str) -> None:
    from reliability.models.studies import Study
    from reliability.services.studies import run_study, save_study

    for kind in STUDIES.get(slug, []):
        run_study(save_study(Study(kind=kind)))
