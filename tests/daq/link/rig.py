"""A control station on loopback, and a station or a phone played by hand."""

import asyncio
import json
import time
from contextlib import ExitStack

import aiohttp

from config.schema.plan import Plan
from daq import events as e
from daq.acquisition.engine import Engine
from daq.link.server import Link
from daq.log import LogReader
from daq.session import planned
from daq.simulation.rehearsal import ShipClock
from daq.simulation.scenario import Hull, plan_for

SENSOR = {
    "instrument": "inclinometer",
    "driver": "bwsensing",
    "port": "/dev/ttyUSB0",
    "settings": {"value_bytes": 4, "decimals": 4},
    "remote": True,
}
STATIONS = [
    SENSOR | {"name": "fwd"},
    SENSOR | {"name": "aft"},
    {"name": "hold", "instrument": "pendulum", "length_m": 4.0},
    {"name": "tube", "instrument": "u-tube", "span_m": 10.0, "remote": True},
]


def plan_with(stations, ship="Test ship", units="metric"):
    data = plan_for(Hull.of(1)).model_dump(mode="json")
    data["ship"]["name"], data["test"]["units"] = ship, units
    return Plan.model_validate(data | {"stations": stations})


class Control:
    """Its clock stands still unless a test moves it, so every round trip is exact."""

    def __init__(self, path, stations=STATIONS, *, clock=ShipClock, simulated=False, **plan):
        self.path, self._clock, self._port = path, clock, 0
        ship = {"seed": 1, "fault": None, "remote": False} if simulated else None
        self._planned = planned(plan_with(stations, **plan), simulation=ship)
        self._stack = ExitStack()

    def __enter__(self):
        self.clock = self._clock()
        self.engine = self._stack.enter_context(Engine(self.path, self.clock, self._planned))
        self.serve()
        return self

    def __exit__(self, *_):
        self.cut_off()
        self._stack.close()

    def serve(self):
        self._serving = ExitStack()
        self.link = self._serving.enter_context(Link(self.engine, f"127.0.0.1:{self._port}"))
        self._port = int(self.link.address.rpartition(":")[2])
        self.base = f"http://{self.link.address}"

    def cut_off(self):
        self._serving.close()

    def resume(self):
        self.__exit__()
        self.__enter__()

    def guest(self, name):
        return next(guest for guest in self.link.invitations if guest.name == name)

    def samples(self, name=None):
        with LogReader(self.path, warn_if_open=False) as log:
            return [sample for sample in log.samples() if name in (None, sample.station)]

    def events(self, kind):
        return [r.event for r in self.engine.state.records if isinstance(r.event, kind)]

    def land(self):
        order = self.engine.state.next_order
        self.engine.record(order, e.Landed(order.shift))

    def accept(self, **typed):
        shift = self.engine.state.shift
        self.engine.record(*(e.Entered(shift, name, (value,)) for name, value in typed.items()))
        self.engine.accept(unsettled=True)


async def until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        await asyncio.sleep(0.01)


def rows(first, count, clock_s, value=1.0, step_s=0.1):
    return [[first + i, clock_s + i * step_s, value, None, None] for i in range(count)]


class Caller:
    """A station whose clock is `ahead_s` ahead of the test's."""

    def __init__(self, http, control, name="fwd", ahead_s=1000.0, **hello):
        self._http, self._control, self.ahead_s = http, control, ahead_s
        self.hello = {"type": "hello", "protocol": 1, "code": control.guest(name).code}
        self.hello |= {"device": "pi-1", "boot": "boot-1", "start": "start-1"} | hello

    async def open(self, **options):
        self.socket = await self._http.ws_connect(f"{self._control.base}/station", **options)

    async def join(self):
        await self.open()
        return await self.ask(self.hello)

    async def send(self, rows, **keys):
        about = {"type": "samples", "boot": self.hello["boot"], "start": self.hello["start"]}
        return await self.ask(about | {"rows": rows} | keys)

    async def ask(self, message):
        await self.socket.send_str(message if isinstance(message, str) else json.dumps(message))
        return await self.answer()

    async def answer(self):
        """The next message that is no ping, or the code with which the socket was closed."""
        async with asyncio.timeout(30):
            while (received := await self.socket.receive()).type == aiohttp.WSMsgType.TEXT:
                if (message := received.json())["type"] != "ping":
                    return message
                clock_s = self._control.clock.now() + self.ahead_s
                pong = {"type": "pong", "ping": message["ping"], "clock_s": clock_s}
                await self.socket.send_json(pong)
        return self.socket.close_code


class Phone:
    def __init__(self, http, control, name="hold", device="phone-1"):
        self._http, self._url = http, control.guest(name).url
        self._from = {"protocol": 1, "device": device}

    async def post(self, job, **keys):
        async with self._http.post(f"{self._url}/{job}", json=self._from | keys) as response:
            return await response.json()

    async def enter(self, shift, *values, **keys):
        entry = {"id": "entry-1", "run": 1, "shift": shift, "values": values, "age_s": 0}
        return await self.post("entry", **entry | keys)
