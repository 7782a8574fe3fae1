"""The import of a package that monolcp does not depend on."""

from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def needing(package: str) -> Iterator[None]:
    try:
        yield
    except ModuleNotFoundError as error:
        if (error.name or "").split(".")[0] != package:
            raise
        message = f"monolcp.{package} needs the package {package}: pip install {package}"
        raise ModuleNotFoundError(message, name=package) from None
