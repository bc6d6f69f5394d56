"""The details that head a report, and which filters it takes as installed. No result depends on them."""

from .._fields.shapes import Field, Study, optional


def _text(key: str, label: str, help: str) -> Field:
    return optional(key, label, help, type="text", advanced=False)


PROJECT = (
    _text("client", "Client", "Whom it is for."),
    _text("site", "Site", "Where the plant is."),
    _text("reference", "Reference", "The job's number."),
    _text("revision", "Revision", "Such as A, or 2."),
    _text("date", "Date", "Empty: today."),
    _text("company", "Company", "Who issues it."),
    _text("engineer", "Prepared by", "Signs page 1."),
    _text("checked_by", "Checked by", "Signs page 1 too."),
    _text("notes", "Notes", "Printed under Scope and method."),
    _text("logo", "Logo", "A PNG or JPEG picture as a data URL. Files keep it; links leave it out."),
)

INSTALLED = optional(
    "installed",
    "Filters already installed",
    "Of those entered by hand. The bill and the report take the others as yet to be bought.",
    type="names",
)


def without_logo(study: Study) -> Study:
    """A logo would make a link ten times as long."""
    if "logo" not in study.get("project", ()):
        return study
    return {**study, "project": {key: value for key, value in study["project"].items() if key != "logo"}}
