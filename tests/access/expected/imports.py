from imports.models.mappings import SavedMapping
from imports.models.runs import ImportRun

ROUTES = {
    "importrun-list": "planner",
    "importrun-add": "planner",
    "importrun-detail": "planner",
    "importrun-rejected": "planner",
    "importrun-mapping": "planner",
    "importrun-undo": "planner",
    "savedmapping-list": "planner",
    "savedmapping-detail": "planner",
    "savedmapping-add": "planner",
    "savedmapping-edit": "planner",
    "savedmapping-delete": "planner",
    "savedmapping-file": "planner",
    "api:import-undo": "planner",
    "api:import-mapping-list": "planner",
    "api:import-mapping-detail": "planner",
    "import-results": "planner",
    "api:import-list": "planner",
    "api:import-detail": "planner",
    "api:import-rejected": "planner",
}
SAMPLES = {
    ImportRun: lambda: ImportRun.objects.create(file_name="sample.csv", state="done"),
    SavedMapping: lambda: SavedMapping.objects.create(name="Sample", content={}),
}
