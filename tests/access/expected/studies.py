from reliability.models.studies import Study

PLANNERS_WRITE = {"GET": "viewer", "*": "planner"}

ROUTES = {
    **{f"study-{page}": "viewer" for page in ("list", "detail", "print")},
    **{f"study-{page}": "planner" for page in ("add", "rerun", "delete")},
    **{f"api:study-{page}": PLANNERS_WRITE for page in ("list", "detail", "rerun")},
}
SAMPLES = {Study: lambda: Study.objects.create(kind="life", name="Pins")}
