"""How a file or a frame becomes columns."""

from dataclasses import dataclass

from opcheck.errors import InputError
from opcheck.tables.arguments import names_of, option, require_choice, require_count


@dataclass
class ReadOptions:
    include: tuple[str, ...] = ()
    exclude: tuple[str, ...] = ()
    categorical: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header_row: int | None = None
    sheet: str | None = None
    date_order: str | None = None
    baskets: bool = False

    def __post_init__(self) -> None:
        for name in ("include", "exclude", "categorical", "missing"):
            setattr(self, name, names_of(getattr(self, name)))
        if self.decimal is not None:
            require_choice("decimal", self.decimal, (".", ","))
        if self.date_order is not None:
            require_choice("date_order", self.date_order, ("dmy", "mdy"))
        if self.header_row is not None:
            require_count("header_row", self.header_row, 0)
        if self.separator is not None:
            given = self.separator
            self.separator = {"tab": "\t", "\\t": "\t", "space": " "}.get(str(given), str(given))
            if len(self.separator.encode()) != 1 or self.separator in '"\r\n':
                raise InputError(f"{option('separator')} must be one ASCII character, tab or space, not {given!r}")

    def wants(self, column: str) -> bool:
        return column not in self.exclude and (not self.include or column in self.include)
