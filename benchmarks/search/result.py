"""What one run of one method on one plant gave."""

from dataclasses import dataclass, field


@dataclass
class Result:
    plant: str
    method: str
    cost: float | None = None
    note: str = ""  # why there is no cost
    bound: float = 0
    proven: bool = False
    batches: int = 0
    late_orders: int = 0
    seconds: float = 0
    megabytes: float = 0
    trace: list[tuple[float, float]] = field(default_factory=list)  # seconds and cost
