"""Every stated limit. docs/limits.md lists them for users."""

from apps.scoring.scales import MAX_SHORTLIST

MEGABYTE = 1024 * 1024

FAILURE_MODES = 20_000
STRUCTURE_PARTS = 20_000  # of each: elements, functions, shared failure modes, control plan lines
SPECIAL_SYMBOLS = 20
MEMBERS = 100
WORKPLACE_PEOPLE = 100
WAITING_TO_JOIN = 30  # by the room's code
ROOM_CODE_HOURS = 8
EXPERTS = 20
CRITERIA = 10  # the consistency ratio's random index is tabulated up to ten
SCALE_LEVELS = 20
SHORTLIST = MAX_SHORTLIST
DIFFERENCES_AT_ONCE = 500  # from a foundation
ACTIONS_PER_FAILURE_MODE = 20
FAILURE_MODES_PER_ACTION = 100
PDFS_PER_ACTION = 10
PHOTOS_PER_SUBJECT = 10
INCIDENTS_PER_FAILURE_MODE = 500
POSTER_REPORTS_AN_HOUR = 30  # for one workplace
POSTER_REPORTS_A_DAY = 100

WEIGHT = 1_000_000  # of a member or a factor, before the weights are scaled to sum 1

FIRST_YEAR = 1950  # of a date that someone enters

KEY_LENGTH = 50
NAME_LENGTH = 200
TEXT_LENGTH = 5_000
NOTES_LENGTH = 20_000

UPLOAD_BYTES = 50 * MEGABYTE
REQUEST_BYTES = UPLOAD_BYTES + MEGABYTE  # with room for the form around a file of just that size
# With its photos and revisions. It waits in one database value, and PostgreSQL's end at 512 MB.
STUDY_BYTES = 500 * MEGABYTE
STUDY_REQUEST_BYTES = STUDY_BYTES + MEGABYTE
PDF_BYTES = 10 * MEGABYTE
PHOTO_BYTES = 25 * MEGABYTE
INCIDENT_PHOTO_BYTES = 15 * MEGABYTE
PHOTO_PIXELS = 70_000_000  # a "64 MP" camera makes 9248 × 6936
