from imports.models.runs import ImportRun

ROUTES = {
    "importrun-list": "planner",
    "importrun-add": "planner",
    "importrun-detail": "planner",
    "importrun-rejected": "planner",
    "import-results": "planner",
    "api:import-list": "planner",
    "api:import-detail": "planner",
    "api:import-rejected": "planner",
}
SAMPLES = {ImportRun: lambda: ImportRun.objects.create(file_name="sample.csv", state="done")}
