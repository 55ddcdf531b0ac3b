import re
from html import unescape


def whole_page(client, url):
    """The page's HTML as a browser ends up with it: with the panels that are fetched after it."""
    later = r'<div hx-get="([^"]+)" hx-trigger="load"[^>]*></div>'
    return re.sub(later, lambda found: client.get(unescape(found[1])).text, client.get(url).text)
