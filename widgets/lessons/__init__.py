"""The live widgets of the lesson notebooks."""

from widgets.lessons.averaging import Averaging, real_people
from widgets.lessons.choosing import Choosing
from widgets.lessons.club import club
from widgets.lessons.duel import Duel
from widgets.lessons.other_rules import OtherRules
from widgets.lessons.settling import Settling
from widgets.lessons.spreadsheet import Spreadsheet
from widgets.lessons.walking import Walking

__all__ = [
    "Averaging",
    "Choosing",
    "Duel",
    "OtherRules",
    "Settling",
    "Spreadsheet",
    "Walking",
    "club",
    "real_people",
]
