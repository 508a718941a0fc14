"""The service on the web port: its console, and the station's uploads."""

from contextlib import AbstractAsyncContextManager
from functools import partial

from bot._live.service import Service
from bot._web.app import application
from bot._web.console import Console, Post
from bot._web.server import Site, bound


def site(service: Service) -> AbstractAsyncContextManager[Site]:
    service.console = Console(service.log, partial(_post, service))
    app = application(service.console)
    app.add_routes(service.station.routes())
    return bound(app, service.config.web)


def _post(service: Service) -> Post:
    leadership, levels = service.leadership, service.station.levels()
    role, holder = leadership.role, leadership.tenure.other if leadership.tenure else None
    banners = {
        "standby": f"STANDBY. {holder or 'Another centre'} is active; dispatch from its console.",
        "cut off": "CUT OFF from the database. "
        + (
            "Another centre may be active, so this board may be wrong and takes no commands."
            if leadership.adrift
            else "Pages and commands go on; transmitting does not."
        ),
    }
    return Post(
        service.name,
        service.division,
        role,
        {"active": service.name, "standby": holder}.get(role),
        not leadership.adrift,
        banners.get(role, ""),
        {name: levels[name].rms_db if name in levels else None for name in service.config.receive},
        service.ailments(),
    )
