"""Progress on standard error, shown only in a terminal."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """An experiment's `Progress`. The bar appears after a second, and is wiped at the end."""
    from tqdm import tqdm

    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}"
    with tqdm(total=1, disable=None, delay=1, leave=False, miniters=0, bar_format=layout) as bar:

        def report(label: str, fraction: float) -> None:
            bar.set_description_str(label, refresh=False)
            bar.update(fraction - bar.n)

        yield report
