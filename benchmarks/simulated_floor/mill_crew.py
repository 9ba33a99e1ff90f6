"""The crew of a feed mill, and its ledger: what is in the line, in each silo and on each press."""

import random
from collections import Counter

from benchmarks.simulated_floor.desk import Report
from benchmarks.simulated_floor.mill_plants import MEALS, MillDesk, Ticket, invented_mill
from benchmarks.simulated_floor.month import DAY, STARTS, Made, Month

STRAY = 15  # minutes by which a job starts or ends off its plan
LEAD = 9  # minutes from the mill to the silo


class MillCrew(Month):
    """It grinds by the plan where a silo really has room, and presses whatever its silos hold."""

    desk: MillDesk

    def __init__(self, seed: int, days: int = 30) -> None:
        rng = random.Random(seed)
        plant = invented_mill(rng, STARTS[seed % 2])
        super().__init__(plant, rng, days)
        self.desk = MillDesk(plant, self.desk.plan, rng)
        self.presses = plant.tables["presses"].column("press")
        self.capacity = {
            r["silo"]: float(r["capacity_kg"]) for r in plant.tables["silos"].records()
        }
        self.silos: dict[str, list[Ticket]] = {silo: [] for silo in self.capacity}
        self.ground: dict[str, Ticket] = {}  # with the real start and silo
        self.orders: dict[str, str] = {}  # of those jobs
        self.dumped: set[str] = set()
        self.on_press: dict[str, str] = {}
        self.in_line: list[str] = []  # meal
        self.free_at = dict.fromkeys(("Mill", *self.presses), 0.0)

    def _look_around(self) -> None:
        """Every few minutes: finish what is ready, and start what the plan has next."""
        self._dump_what_is_set_aside()
        for name in [name for name in self.in_line if self.made[name].end <= self.now]:
            self.in_line.remove(name)
            self._finish(name)
        for press in self.presses:
            name = self.on_press.get(press)
            if name and self.made[name].end <= self.now:
                self.silos[self.ground[name].silo].remove(self.ground[name])
                self._finish(self.on_press.pop(press))
            if press not in self.on_press and self.free_at[press] <= self.now:
                self._press_next(press)
        if self.free_at["Mill"] <= self.now:
            self._grind_next()
        busy = self.in_line or any(self.silos.values()) or self.untold or self.desk.plan.held
        assert self.now < (self.days + 21) * DAY, "the orders are never finished"
        if self.now <= self.days * DAY or busy or self._to_grind():
            pause = self.rng.randint(3, 7) + self.rng.randrange(60) / 60
            self.later(self.now + pause, self._look_around)

    def _to_grind(self) -> list[Ticket]:
        """Also what the plan only takes to be ground, since nobody has said otherwise."""
        tickets = self.desk.tickets.values()
        return [t for t in tickets if t.name not in self.ground and t.name not in self.dumped]

    def _grind_next(self) -> None:
        passed = set()  # presses whose next job has no room
        for ticket in self._to_grind():
            press = ticket.silo[:-1]
            if ticket.start > self.now + 3:
                return
            if ticket.product in MEALS:
                self._grind(ticket, "")
                return
            silos = (ticket.silo, f"{press}a", f"{press}b") if press and press not in passed else ()
            if silo := next((silo for silo in silos if self._has_room(silo, ticket)), ""):
                self._grind(ticket, silo)
                return
            passed.add(press)

    def _has_room(self, silo: str, ticket: Ticket) -> bool:
        inside = self.silos[silo]
        same = all(other.product == ticket.product for other in inside)
        return same and sum(other.kg for other in inside) + ticket.kg <= self.capacity[silo]

    def _grind(self, ticket: Ticket, silo: str) -> None:
        name = ticket.name
        self.ground[name] = ticket._replace(start=self.now, silo=silo)
        self.orders[name] = self.desk.order_of(name)
        self.free_at["Mill"] = self.now + 2.5 + ticket.kg / 2000
        if silo:
            self.silos[silo].append(self.ground[name])
        else:
            self.in_line.append(name)
            self._start(name, "Mill", 7 + ticket.kg / 1200 + self.rng.uniform(-2, 2))

    def _press_next(self, press: str) -> None:
        heads = [self.silos[silo][0] for silo in (f"{press}a", f"{press}b") if self.silos[silo]]
        ready = [ticket for ticket in heads if ticket.start + LEAD <= self.now]
        if not ready:
            return

        def planned(ticket: Ticket) -> float:
            bar = self.desk.shown(ticket.name)
            return bar.start if bar else self.now

        ticket = min(ready, key=planned)
        if planned(ticket) - self.now > self.rng.uniform(-STRAY, STRAY):
            return
        ticket = self.rng.choice(ready) if self.rng.random() < 0.05 else ticket  # out of turn
        rates = {row["product"]: row for row in self.desk.plant.tables["rates"].records()}
        usual = 0.06 * ticket.kg / float(rates[ticket.product][press])
        self.on_press[press] = ticket.name
        self._start(ticket.name, press, max(3, usual + self.rng.uniform(-STRAY, STRAY)))

    def _start(self, name: str, unit: str, minutes: float) -> None:
        end = round((self.now + minutes) * 60) / 60
        self.made[name] = Made(self.orders[name], unit, self.now, end)
        self._report(Report("started", self.now, {"batch": name, "unit": unit}))

    def _finish(self, name: str) -> None:
        self.made[name].finished = True
        self._report(Report("done", self.made[name].end, {"batch": name}))

    def _dump_what_is_set_aside(self) -> None:
        """The plan may set aside a job that has no silo. The crew does so, and confirms it."""
        if self.desk.scrapped - self.dumped:
            self._catch_up()
        for name in sorted(self.desk.scrapped - self.dumped):
            assert name not in self.made, f"{name} is scrapped although it was pressed"
            self._dump(name)
            self.desk.counts["set aside"] += 1
            self.desk.tell(self.now, [Report("reject", self.now, {"batch": name})])

    def _dump(self, name: str) -> None:
        self.dumped.add(name)
        if name in self.made:
            self.made[name].spoilt = True
        for inside in self.silos.values():
            inside[:] = [ticket for ticket in inside if ticket.name != name]

    # The ledger against the product

    def _compare(self, *, recent: bool = False) -> None:
        super()._compare(recent=recent)
        if self.untold:
            return
        desk = self.desk
        now = desk.plan.now + desk.origin
        shown = desk.in_silos(now)
        assert desk.plan.register
        for inside in self.silos.values():
            for ticket in inside:
                batch = desk.plan.register.batch[ticket.name]
                assert batch.amount == ticket.kg, f"{ticket.name} has changed its mass"
        for name in shown:
            gone = name in self.dumped or (name in self.made and self.made[name].finished)
            assert not gone, f"{name} is still shown in a silo"
        stores = [a for a in desk.plan.activities if a.kind == "store" and a.batch in shown]
        for silo, capacity in self.capacity.items():
            there = [a for a in stores if a.unit == silo and a.start <= desk.plan.now]
            assert len({a.recipe for a in there}) < 2, f"{silo} is shown with two products"
            assert sum(a.details["kg"] for a in there) <= capacity, f"{silo} is shown too full"

    def _sound_kg(self) -> Counter[str]:
        """By order: what has been ground, and has not been spoilt."""
        sound: Counter[str] = Counter()
        for name, ticket in self.ground.items():
            sound[self.orders[name]] += round(ticket.kg) * (name not in self.dumped)
        return +sound
