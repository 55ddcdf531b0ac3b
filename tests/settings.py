import atexit
import os
import shutil
import tempfile

os.environ["CMMS_DATA_DIR"] = _folder = tempfile.mkdtemp(prefix="rocof-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)

from cmms.settings import *  # noqa: E402, F403
from cmms.settings import DATA_DIR, DATABASES  # noqa: E402

TASKS_EAGER = True
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

# A file, so that the live server's threads each get a connection; and a name that parallel runs do not share.
if "sqlite" in DATABASES["default"]["ENGINE"]:
    DATABASES["default"]["TEST"] = {"NAME": str(DATA_DIR / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["TEST"] = {"NAME": f"rocof_test_{os.getpid()}"}
    DATABASES["default"]["CONN_MAX_AGE"] = 0
