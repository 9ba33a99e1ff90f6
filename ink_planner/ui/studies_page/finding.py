"""A study's result with what it was asked, and applying it to the live plant."""

from dataclasses import dataclass
from functools import partial

from ink_planner.core.plan import has_begun
from ink_planner.core.plant import Plant
from ink_planner.core.study import Offer, StudyResult
from ink_planner.ui.document import KEEP, Document
from ink_planner.ui.studies_page.memory import Entries

PLANT_CHANGED = "The plant has changed since this result. Run the study again."


@dataclass(frozen=True, slots=True)
class Finding:
    plant: Plant
    entries: Entries
    result: StudyResult
    stopped: bool

    def fits(self, plant: Plant) -> bool:
        """Whether an offer would overwrite nothing but this study's own offers."""
        known = (self.plant.tables, *(offer.tables for offer in self.result.offers))
        return plant is self.plant or plant.tables in known

    def caveat(self, plant: Plant, entries: Entries) -> str:
        if not self.fits(plant):
            return PLANT_CHANGED
        if (entries.values, entries.tables) != (self.entries.values, self.entries.tables):
            return "The inputs have changed since this result. Run the study again."
        return "Stopped early, so these figures are rough." if self.stopped else ""

    def apply(self, document: Document, offer: Offer, *, sure: bool = False) -> None:
        """One undo step."""
        if not self.fits(document.plant):
            document.notify(PLANT_CHANGED, "warning")
            return
        live = document.plan
        lost = bool(offer.plan and live and has_begun(live))
        if lost and not sure:
            document.notify(
                "The present plan has started. This one starts over, without its progress, "
                "events and history.",
                "warning",
                {"Replace the plan": partial(self.apply, document, offer, sure=True)},
            )
            return
        document.commit(
            offer.title,
            tables=offer.tables,
            plan=offer.plan or KEEP,
            released=None if lost else KEEP,
            log=f"Started over from a study: {offer.title}." if lost else (),
        )
        document.show_page("plan")
        next_step = (
            "" if offer.plan or (live and has_begun(live)) else " Press Generate for its plan."
        )
        document.notify(f"Applied: {offer.title}.{next_step}", "success", document.undoing())
