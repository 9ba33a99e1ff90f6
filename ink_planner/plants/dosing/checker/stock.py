"""A batch starts only when all its materials are in store, and reserves them then."""

from collections import Counter
from collections.abc import Iterable, Iterator

from ink_planner.core.plan import is_number
from ink_planner.core.report import kg_label
from ink_planner.plants.dosing.checker.audit import Audit, Stay
from ink_planner.plants.dosing.plant.activities import DOSE
from ink_planner.plants.dosing.plant.model import FOREVER, Batch
from ink_planner.plants.dosing.plant.sizes import to_grams
from ink_planner.plants.dosing.state.stock import Book, books_of, dosed_between

GRAMS_OF_ROUNDING = 20


class Store:
    """What the batches that have begun leave to those that have not. Amounts are grams."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self.books: dict[str, Book] = books_of(audit.model, audit.plan)
        self._taken: Counter[str] = Counter()
        begun = [stay for stay in audit.stays.values() if stay.past] if self.books else []
        filed = audit.plan.history.work if self.books else ()
        for dose in (*filed, *(item.activity for stay in begun for item in stay.items)):
            book = self.books.get(str(dose.details.get("material")))
            if book and dose.kind == DOSE and is_number(dose.details.get("kg")):
                since = book.count_at(audit.now).time
                self._taken[dose.details["material"]] += dosed_between(dose, since)
        for stay in begun:
            if stay.name in audit.held:  # it keeps what it has yet to dose
                self._taken.update(self.needs(stay.batch) - _dosed(stay))

    def needs(self, batch: Batch) -> Counter[str]:
        needs: Counter[str] = Counter()
        for operation in self._audit.model.recipe_of(batch).operations:
            if operation.material in self.books and operation.kg:
                needs[operation.material] += to_grams(operation.kg)
        return needs

    def free(self, material: str, moment: int) -> int:
        """All that has come by a moment that is not in the past, less what is taken."""
        book = self.books[material]
        since, grams = book.count_at(self._audit.now)
        came = sum(d.grams for d in book.deliveries if since < d.time <= moment)
        return grams + came - self._taken[material]

    def lacks_for(self, batch: Batch, others: Iterable[Batch]) -> bool:
        """Whether no delivery covers a batch, once these others have had theirs."""
        needs = self.needs(batch)
        for other in others if needs else ():
            needs.update({m: grams for m, grams in self.needs(other).items() if m in needs})
        return any(grams + GRAMS_OF_ROUNDING > self.free(m, FOREVER) for m, grams in needs.items())


def _dosed(stay: Stay) -> Counter[str]:
    dosed: Counter[str] = Counter()
    for item in stay.items:
        if item.operation and item.operation.material:
            dosed[item.operation.material] += to_grams(item.kg)
    return dosed


def check_stock(audit: Audit, store: Store) -> None:
    for stay, material, lacking in _shortages(audit, store):
        audit.report(
            "stock",
            f"{stay.name} starts at {audit.at(stay.start)}, when {material} is "
            f"{kg_label(lacking / 1000)} short.",
        )


def _shortages(audit: Audit, store: Store) -> Iterator[tuple[Stay, str, int]]:
    reserved: Counter[str] = Counter()
    coming = [stay for stay in audit.stays.values() if not stay.past] if store.books else []
    for stay in sorted(coming, key=lambda stay: stay.start):
        for material, grams in store.needs(stay.batch).items():
            reserved[material] += grams
            lacking = reserved[material] - store.free(material, max(stay.start, audit.now))
            if grams and lacking > GRAMS_OF_ROUNDING:
                yield stay, material, lacking
