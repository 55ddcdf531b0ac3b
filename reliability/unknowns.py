from typing import Any

import numpy as np


def known(value: Any) -> Any:
    """For pages and the API, where unknown is None and never NaN."""
    value = value.item() if isinstance(value, np.generic) else value
    return None if isinstance(value, float) and not np.isfinite(value) else value
