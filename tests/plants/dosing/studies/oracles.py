from tests.support import DATA, table


def published(name):
    return table((DATA / "ink" / f"{name}.csv").read_text("utf-8"))


def sheet_of(result, title):
    return next(sheet for sheet in result.sheets if sheet.title == title)
