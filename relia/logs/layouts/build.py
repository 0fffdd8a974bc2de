"""From a plan to its tidy table, setting aside what cannot be used."""

from dataclasses import dataclass, replace

import numpy as np

from relia.errors import DataError
from relia.logs.columns.column import Column
from relia.logs.layouts.built import Built
from relia.logs.layouts.fields import Fields, RowError
from relia.logs.layouts.grouped import grouped
from relia.logs.layouts.histories import between_failures
from relia.logs.layouts.lives import lives, service_dates, wide
from relia.logs.layouts.orders import work_orders
from relia.logs.layouts.summaries import exposure, readings
from relia.logs.plan import Plan

BUILDERS = {
    "lives": lives,
    "wide": wide,
    "grouped": grouped,
    "service_dates": service_dates,
    "between_failures": between_failures,
    "work_orders": work_orders,
    "exposure": exposure,
    "readings": readings,
}


@dataclass(frozen=True)
class Outcome:
    """`faults` are the reasons for which rows or cells are missing from what was `built`."""

    fields: Fields
    built: Built
    faults: tuple[RowError, ...]


def _check_options(fields: Fields) -> None:
    """An option that the layout cannot use must not seem to have worked."""
    layout, options = fields.plan.layout, fields.plan.options
    useful = {
        "start": layout in ("work_orders", "exposure"),
        "end": layout in ("work_orders", "service_dates"),
        "utilisation": fields.scale.dated or options.utilisation == 1,
        "population": layout in ("lives", "grouped"),
        "failed_if": fields.plan.status is not None,
    }
    for name, is_useful in useful.items():
        if getattr(options, name) is not None and not is_useful:
            raise DataError(
                f"{name} has no meaning for a {layout} log with the columns "
                f"{list(fields.plan.roles)}: leave it out."
            )


def can_be_blanked(plan: Plan, column: Column) -> bool:
    """A failure still counts if it is not known how long its repair took."""
    roles = ["downtime", "restored", *(["count"] if plan.layout == "exposure" else [])]
    return column in [plan.roles.get(role) for role in roles] or plan.lists("blank_bad", column)


def _without(fields: Fields, fault: RowError) -> Fields:
    plan, column = fields.plan, fault.column
    before = fields.blanked.get(column, False)
    is_new = (fault.bad & ~np.asarray(before)).any()
    if is_new and can_be_blanked(plan, column) and not plan.lists("skip_bad", column):
        return replace(fields, blanked={**fields.blanked, column: fault.bad | before})
    return replace(fields, kept=fields.kept & ~fault.bad)


def build(plan: Plan) -> Outcome:
    """Each kind of bad row is set aside in turn, so that all can be asked about at once."""
    for column in plan.side_by_side if plan.layout == "wide" else plan.roles.values():
        column.refuse_formulas()
    fields, faults = Fields(plan, np.ones(len(plan.table.columns[0].cells), bool)), []
    _check_options(fields)
    while True:
        try:
            built = BUILDERS[plan.layout](fields)
            break
        except RowError as fault:
            faults.append(fault)
            fields = _without(fields, fault)
            if not fields.kept.any():
                raise DataError(f"{faults[0]} Correct it, or check the column's role.") from None
    if built.table.empty or ("count" in built.table and not built.table["count"].any()):
        raise DataError("No row gives a life or a failure: check the columns, start and end.")
    return Outcome(fields, built, tuple(faults))
