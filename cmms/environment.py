"""What the settings read from the environment and the data folder."""

import os
import secrets
import tempfile
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent


def flag(name: str) -> bool:
    return os.environ.get(name, "").strip().lower() in {"1", "true", "yes", "on"}


def words(name: str, default: str = "") -> list[str]:
    return os.environ.get(name, default).replace(",", " ").split()


def data_dir() -> Path:
    if chosen := os.environ.get("CMMS_DATA_DIR"):
        folder = Path(chosen).expanduser().resolve()
    elif (ROOT / "manage.py").exists():
        folder = ROOT / ".data"
    else:
        folder = Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share") / "rocof"
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def secret_key(folder: Path) -> str:
    if chosen := os.environ.get("CMMS_SECRET_KEY"):
        return chosen
    path = folder / "secret-key"
    if not path.exists():
        # Linked into place, so that processes starting together all end up with the same whole key.
        with tempfile.NamedTemporaryFile("w", dir=folder) as draft:
            draft.write(secrets.token_urlsafe(50))
            draft.flush()
            try:
                os.link(draft.name, path)
            except FileExistsError:
                pass
            except OSError:  # a file system without hard links
                path.touch(mode=0o600)
                path.write_text(Path(draft.name).read_text())
    return path.read_text().strip()


def openid_connect() -> dict[str, Any]:
    """allauth's settings for the one identity provider that CMMS_OIDC_URL names."""
    if not os.environ.get("CMMS_OIDC_URL"):
        return {}
    provider = {
        "provider_id": "sso",
        "name": os.environ.get("CMMS_OIDC_NAME", "Single sign-on"),
        "client_id": os.environ.get("CMMS_OIDC_CLIENT_ID", ""),
        "secret": os.environ.get("CMMS_OIDC_SECRET", ""),
        # It logs in the existing user who has the address that the provider has verified, and creates nobody.
        "settings": {
            "server_url": os.environ["CMMS_OIDC_URL"],
            "oauth_pkce_enabled": True,
            "email_authentication": True,
        },
    }
    return {"openid_connect": {"APPS": [provider]}}
