"""Rules for the press shop's free-text log. They are not applied, so the published failures stay as they are."""

ORDER = 50
MODES = {"partid": "Broken", "gripad": "Seized", "folga": "Loose", "fuga": "Leak", "empenad": "Bent"}


def populate(slug: str) -> None:
    if slug != "press-shop":
        return
    from workorders.models.keywords import KeywordRule
    from workorders.services.keywords import save_rule

    for text, mode in MODES.items():
        save_rule(KeywordRule(text=text, mode=mode))
