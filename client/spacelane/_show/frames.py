"""Turns tables into pandas DataFrames, whose columns have the right types even when empty."""

from collections.abc import Iterable, Sequence
from functools import cache

import pandas as pd

from spacelane.v1 import explanation_pb2, history_pb2, plan_pb2

_OTHERS = {
    **dict.fromkeys(("end_date", "currency", "uses", "plan", "element", "future"), "text"),
    **dict.fromkeys(("mean_plan_status", "case", "reason", "minimises"), "text"),
}


def frame_of(columns: Sequence[str], rows: Iterable[Sequence[object]]) -> pd.DataFrame:
    """Returns rows as a DataFrame. With no rows, each column's type is chosen by its name."""
    frame = pd.DataFrame(list(rows), columns=list(columns))
    if frame.empty:
        text = pd.Series([""]).dtype  # which differs between releases of pandas
        types = {name: _type_of(name) for name in columns}
        frame = frame.astype(
            {name: text if kind == "text" else kind for name, kind in types.items()}
        )
    return frame


def with_dates(frame: pd.DataFrame) -> pd.DataFrame:
    """Returns a copy of a DataFrame with its date columns turned from text into datetimes.

    The datetimes are in seconds, as pandas' usual nanoseconds end in the year 2262.
    """
    names = [n for n in map(str, frame) if n.rpartition("_")[2] == "date" and "." not in n]
    dates = {n: frame[n].replace("", "NaT").to_numpy().astype("datetime64[s]") for n in names}
    return frame.assign(**dates)


def _type_of(column: str) -> str:
    return "int64" if column.startswith("vehicles.") else _field_types().get(column, "float64")


@cache
def _field_types() -> dict[str, str]:
    """Returns the pandas type, or "text", for each column name that does not hold floats.

    A column has the type of the message field that it is named after.
    """
    files = (explanation_pb2.DESCRIPTOR, history_pb2.DESCRIPTOR, plan_pb2.DESCRIPTOR)
    types = {}
    for message in (each for file in files for each in file.message_types_by_name.values()):
        for field in (each for each in message.fields if not each.is_repeated):
            if field.type in (field.TYPE_STRING, field.TYPE_ENUM):
                types[field.name] = "text"
            elif field.type in (field.TYPE_INT32, field.TYPE_BOOL):
                types[field.name] = "int64" if field.type == field.TYPE_INT32 else "bool"
    return types | _OTHERS
