"""A write sent with an Idempotency-Key is done once, however often it is sent."""

import base64
import hashlib
import json
from collections.abc import Callable
from datetime import timedelta
from typing import Any

from cryptography.fernet import Fernet
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import QuerySet
from django.http import QueryDict
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.encoders import JSONEncoder

from tenants.middleware import access_of
from tenants.models.answers import KeptAnswer

HEADER = "Idempotency-Key"
LONGEST_KEY = 255
KEPT_FOR = timedelta(hours=24)


def expired_answers() -> QuerySet[KeptAnswer]:
    return KeptAnswer.objects.filter(created_at__lt=timezone.now() - KEPT_FOR)


def once(handler: Callable[..., Response], request: Request, *args: Any, **kwargs: Any) -> Response:
    """The key is written in the write's own transaction: a simultaneous repeat waits for it, and a crash frees it."""
    given = request.headers[HEADER].strip()
    if not 0 < len(given) <= LONGEST_KEY:
        raise serializers.ValidationError({HEADER: [_("Use 1 to %(most)s characters.") % {"most": LONGEST_KEY}]})
    key = f"{access_of(request).member.pk}:{given}"
    name, secret = (salted_hmac(use, key, algorithm="sha256").digest() for use in ("answer name", "answer cipher"))
    cipher, asked = Fernet(base64.urlsafe_b64encode(secret)), _digest(request)
    with transaction.atomic():
        expired_answers().filter(key=name.hex()).delete()
        kept, is_new = KeptAnswer.objects.get_or_create(key=name.hex(), defaults={"request": asked})
        if kept.request != asked:
            refusal = _("This Idempotency-Key was used for another request. Nothing was saved.")
            return Response({"detail": refusal}, status.HTTP_422_UNPROCESSABLE_ENTITY)
        if not is_new:
            data, code, headers = json.loads(cipher.decrypt(kept.answer))
            return Response(data, code, headers={**headers, "Idempotent-Replayed": "true"})
        response = handler(request, *args, **kwargs)
        if not status.is_success(response.status_code):
            transaction.set_rollback(True)
            return response
        headers = {header: response[header] for header in ("ETag", "Location") if header in response}
        answer = json.dumps([response.data, response.status_code, headers], cls=JSONEncoder)
        kept.answer = cipher.encrypt(answer.encode()).decode()
        kept.save()
        return response


def _digest(request: Request) -> str:
    """Of the parsed body, because a client that tries again may order keys or delimit parts differently."""
    data = dict(request.data.lists()) if isinstance(request.data, QueryDict) else request.data
    whole = json.dumps([request.method, request.get_full_path(), data], sort_keys=True, default=_file_digest)
    return hashlib.sha256(whole.encode()).hexdigest()


def _file_digest(file: UploadedFile) -> list[str | None]:
    digest = hashlib.sha256()
    for chunk in file.chunks():
        digest.update(chunk)
    file.seek(0)
    return [file.name, digest.hexdigest()]
