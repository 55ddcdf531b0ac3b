"""Files sent through a page or the API: stored first, then imported by a job."""

from collections.abc import Mapping, Sequence

from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils.translation import gettext as _

from common.links import link
from imports.errors import UnusableFile
from imports.models.runs import ImportRun
from imports.options import Options
from imports.readers import Limits
from imports.readers.layouts import check_size
from imports.services.sources import new_run
from tenants.jobs import enqueue
from tenants.models.jobs import Job

JOB_KIND = "import"


def upload(files: Sequence[UploadedFile], options: Options, *, dry_run: bool = False) -> Job:
    for file in files:
        try:
            check_size(file.size or 0, Limits().bytes)
        except UnusableFile as error:
            raise ValidationError({"file": f"{file.name}: {error}"}) from error
    runs = [new_run(file.name or "", options, dry_run) for file in files]
    for run, file in zip(runs, files, strict=True):
        run.file.save("", file, save=False)
    return _queue(runs, dry_run)


def import_again(earlier: Mapping[ImportRun, Options], *, dry_run: bool = False) -> Job:
    """The same stored files, after a trial, with a question answered, or once what they name exists."""
    if not earlier or not all(run.file for run in earlier):
        raise ValidationError(_("The file was not kept. Upload it again."))
    runs = [new_run(run.file_name, options, dry_run) for run, options in earlier.items()]
    for run, before in zip(runs, earlier, strict=True):
        run.file, run.sheet = before.file.name, before.sheet
    return _queue(runs, dry_run)


@transaction.atomic
def _queue(runs: list[ImportRun], dry_run: bool) -> Job:
    job = enqueue(JOB_KIND, dry_run=dry_run)
    job.next_url = link("import-results", job.pk)
    job.save()
    for run in runs:
        run.job = job
        run.save()
    return job
