import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from common.discovery import modules

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
application = get_wsgi_application()
# Loaded now, so that no request waits for it; and frozen, or the collector would walk it all now and then.
import_module("cmms.urls")
modules("services")
gc.freeze()
