"""Names and values within MLflow's rules."""

import hashlib
import re
from typing import Any

from schedlab.analysis.labels import show


def key(name: str) -> str:
    """MLflow refuses % [ ] = @ and more in keys, and anything that looks like a path."""
    safe = re.sub(r"[^\w\-. ]|^\.|\.\.", "_", name)
    return safe if safe == name and len(safe) <= 200 else f"{safe[:200]}-{digest(name)[:6]}"


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def run_name(label: str) -> str:
    return label[:250]


def note(text: str) -> str:
    """MLflow reads a description as Markdown, so each sign that could be markup is escaped."""
    escaped = re.sub(r"([\\`*\[\]#|~!]|\b_|_\b)", r"\\\1", text).replace("&", "&amp;").replace("<", "&lt;")
    return escaped.replace("\n", "\n\n")[:4900]


def parameters(settings: dict[str, Any]) -> dict[str, str]:
    """Each setting, and a number for any that is none: the parallel-coordinates view needs numbers."""
    logged = {}
    for name, value in settings.items():
        if value is not None:
            logged[key(name)] = show(value)[:500]
        if isinstance(value, str) and re.fullmatch(r"[\d.]+n", value):
            logged[key(f"{name}_per_n")] = value[:-1]
        elif isinstance(value, list) and value:
            logged |= {key(f"{name}_count"): str(len(value)), key(f"{name}_max"): show(max(value))}
    return logged
