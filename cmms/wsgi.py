import gc
import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")
application = get_wsgi_application()
# Otherwise the collector walks all the loaded code now and then, which holds up a request for a fifth of a second.
import_module("cmms.urls")
gc.freeze()
