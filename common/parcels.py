"""Named pandas frames as bytes, to pass between workers. Unlike a pickle, reading them can run no code."""

import json
from io import BytesIO
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

Frames = dict[str, pd.DataFrame]


def pack(frames: Frames) -> bytes:
    """A column holds numbers, or bytes, or values that JSON has. The index is not kept."""
    layout: dict[str, dict[str, Any]] = {name: {} for name in frames}
    arrays = []
    for name, frame in frames.items():
        for column, values in frame.items():
            first = values.iloc[0] if len(values) else None
            if values.dtype.kind != "O":
                kind, listed, parts = "numbers", None, [values.to_numpy()]
            elif isinstance(first, bytes):
                bounds = np.cumsum([0, *map(len, values)])
                kind, listed, parts = "bytes", None, [np.frombuffer(b"".join(values), np.uint8), bounds]
            elif isinstance(first, str):
                codes, words = pd.factorize(values, use_na_sentinel=False)
                kind, listed, parts = "words", words.tolist(), [codes.astype(np.int32)]
            else:
                kind, listed, parts = "json", values.tolist(), []
            layout[name][column] = kind, listed, str(values.dtype)
            arrays += parts
    file = BytesIO()
    file.write(json.dumps(layout).encode() + b"\n")
    for array in arrays:
        np.save(file, array, allow_pickle=False)
    return file.getvalue()


def unpack(data: bytes) -> Frames:
    file = BytesIO(data)

    def column(kind: str, listed: list[Any], dtype: str) -> pd.Series:
        if kind == "json":
            return pd.Series(listed, dtype=dtype)
        values = np.load(file)
        if kind == "bytes":
            joined = values.tobytes()
            values = [joined[start:end] for start, end in pairwise(np.load(file).tolist())]
        return pd.Series(np.array(listed, dtype=object)[values] if kind == "words" else values, dtype=dtype)

    return {
        name: pd.DataFrame({heading: column(*described) for heading, described in columns.items()})
        for name, columns in json.loads(file.readline()).items()
    }
