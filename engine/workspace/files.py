"""Opens whatever the planner brings, and what a new tab starts with."""

from contextlib import suppress

from engine.base.errors import InputError
from engine.intake.columns import SITES
from engine.intake.positions import position_columns
from engine.intake.register.orders_file import OrdersFile
from engine.intake.register_file import is_register_file, read_register
from engine.intake.samples import SampleOrders
from engine.intake.sites_file import SitesFile
from engine.store import plan_list, registers
from engine.store.document_tables import REGISTERS
from engine.store.working_plan import WorkingPlan
from engine.tables.notices import AmbiguityError
from engine.tables.sheet import HEADER_SEARCH_ROWS, cell_text
from engine.tables.source import Source
from engine.tables.table import could_be_amounts
from engine.workspace import daily_orders
from engine.workspace.registers import import_register
from engine.workspace.workspace import Workspace


def first_workspace() -> Workspace:
    """A new tab's workspace: the planner's latest plan if there is a register, else the sample."""
    with suppress(InputError):
        for entry in plan_list.own_first() if REGISTERS.entries() else ():
            with suppress(InputError):  # a damaged plan must not keep the dashboard from opening
                return Workspace(WorkingPlan.reopen(entry.id))
    return Workspace.on_the_sample()


def open_any(workspace: Workspace, source: Source) -> None:
    """Opens sites, orders, an exported register or an exported plan, as the file turns out."""
    if is_register_file(source):
        import_register(workspace, source)
    elif _holds_orders(workspace, source):
        daily_orders.open_orders(workspace, source)
    else:
        workspace.open_file(source)


def open_sample_orders(workspace: Workspace, sample: SampleOrders) -> None:
    """Opens a day of the sample's orders. The first time, that imports the sample's register."""
    register = read_register(Source.from_path(sample.register))
    known = (entry.id for entry in REGISTERS.entries() if entry.name == register.name)
    register_id = next(known, "") or registers.create(register, "Imported from the sample").id
    daily_orders.open_orders(workspace, Source.from_path(sample.orders), register_id=register_id)


def _holds_orders(workspace: Workspace, source: Source) -> bool:
    """Whether the file has no positions, and there is a register that could supply them.

    Addresses may be there to geocode, so with those the register has to know most of the sites.
    """
    file = SitesFile(source)
    if not workspace.has_register or file.embedded:
        return False
    try:
        if position_columns(file.table):
            return False
        orders = OrdersFile(source)
        register = daily_orders.register_for(workspace, orders).register
        return orders.share_known_to(register) > 0.5 or not _may_be_sites(file)
    except AmbiguityError:  # between columns or sheets, which are asked about in either case
        headers = (
            cell for sheet in file.sheets for row in sheet.rows[:HEADER_SEARCH_ROWS] for cell in row
        )
        names = [match.name for cell in headers if (match := SITES.match(cell_text(cell)))]
        return not SITES.is_met_by(names)


def _may_be_sites(file: SitesFile) -> bool:
    """Whether it has addresses, or enough unknown columns of numbers for two to be a position."""
    return "address" in file.table.names or sum(map(could_be_amounts, file.table.columns)) > 1
