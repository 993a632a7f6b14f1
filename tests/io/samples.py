"""Small helpers that make files' contents and the graphs expected of them."""

import io
import zipfile

import openpyxl


def saved(save, *arrays, **named):
    """What `save(file, …)` writes."""
    buffer = io.BytesIO()
    save(buffer, *arrays, **named)
    return buffer.getvalue()


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell != cell else cell for cell in row])
    return saved(book.save)


def links(text):
    """ "a-b b-c" as a set of unordered pairs; _ stands for a space."""
    return {frozenset(pair.replace("_", " ").split("-")) for pair in text.split()}
