"""A study's result as JSON."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from ink_planner.core.study import StudyResult
from ink_planner.files.plan_json import plain


def study_to_json(result: StudyResult) -> dict[str, Any]:
    sheets = [
        {
            "title": sheet.title,
            "columns": [title for title, _ in sheet.columns],
            "rows": sheet.rows,
            "note": sheet.note,
        }
        for sheet in result.sheets
    ]
    data: dict[str, Any] = plain(
        {
            "summary": result.summary,
            "conclusion": result.conclusion,
            "notes": result.notes,
            "sheets": sheets,
            "graph": result.graph and asdict(result.graph),
            "offers": [offer.title for offer in result.offers],
        }
    )
    return data


def write_study_json(result: StudyResult, path: Path) -> None:
    text = json.dumps(study_to_json(result), ensure_ascii=False, indent=1)
    path.write_text(text + "\n", encoding="utf-8", newline="\n")
