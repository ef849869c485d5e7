"""The keywords that the engine models or that cannot change a result. It declines all others.

items.txt says what it does with each of their items.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from trustwell.deck.end_points import END_POINTS
from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
from trustwell.engine.item_table import may_decline, screened
from trustwell.errors import InputError, UnsupportedError


def _names(text: str) -> frozenset[str]:
    return frozenset(text.split())


_ANYWHERE = _names("""
    RUNSPEC GRID EDIT PROPS REGIONS SOLUTION SUMMARY SCHEDULE END INCLUDE ENDINC PATHS SKIP SKIP100
    SKIP300 ENDSKIP ECHO NOECHO WARN NOWARN MESSAGES COLUMNS DEBUG TITLE EXTRAPMS MESSOPTS
    FORMFEED""")
_ARRAY_EDITS = _names("""
    BOX ENDBOX EQUALS COPY ADD MULTIPLY COPYBOX MINVALUE MAXVALUE OPERATE OPERATER EQUALREG ADDREG
    MULTIREG COPYREG""")
_MULTIPLIERS = _names("MULTX MULTY MULTZ MULTX- MULTY- MULTZ- MULTPV MULTFLT MULTREGT MULTREGP")
ALLOWED = {
    "RUNSPEC": _names("""
        DIMENS OIL WATER METRIC FIELD START BLACKOIL CART NONNC GRIDOPTS EQLOPTS NUMRES TABDIMS
        EQLDIMS REGDIMS WELLDIMS WSEGDIMS VFPPDIMS VFPIDIMS AQUDIMS FAULTDIM ACTDIMS UDQDIMS
        UDADIMS SMRYDIMS NSTACK NUPCOL CPR MEMORY PARALLEL IMPLICIT NOSIM UNIFIN UNIFOUT UNIFOUTS
        MULTIN MULTOUT FMTIN FMTOUT MONITOR NOMONITO MSGFILE NOINSPEC NORSSPEC RPTRUNSP SAVE
        TRACERS"""),
    "GRID": _ARRAY_EDITS
    | _MULTIPLIERS
    | _names("""
        SPECGRID COORD ZCORN COORDSYS DX DY DZ DXV DYV DZV TOPS DEPTHZ GDFILE IMPORT ACTNUM PORO
        NTG PERMX PERMY PERMZ FAULTS NNC PINCH MINPV MINPVV MINPORV NEWTRAN OLDTRAN FLUXNUM MULTNUM
        OPERNUM MAPAXES MAPUNITS GRIDUNIT GDORIENT INIT GRIDFILE NOGGF RPTGRID RPTINIT"""),
    "EDIT": _ARRAY_EDITS | _MULTIPLIERS | _names("PORV DEPTH TRANX TRANY TRANZ EDITNNC EDITNNCR"),
    "PROPS": _names("""
        PVDO PVCDO PVTW ROCK DENSITY GRAVITY SWOF SWFN SOF2 FILLEPS RPTPROPS TRACER RTEMP
        RTEMPA"""),
    "REGIONS": _ARRAY_EDITS | _names("SATNUM PVTNUM EQLNUM FIPNUM OPERNUM ENDNUM IMPORT RPTREGS"),
    "SOLUTION": _ARRAY_EDITS
    | _names("EQUIL PRESSURE SWAT IMPORT DATUM DATUMR OUTSOL RPTSOL RPTRST RTEMP RTEMPA"),
    "SCHEDULE": _names("""
        WELSPECS COMPDAT COMPORD WCONPROD WCONINJE WELOPEN WELTARG WPIMULT WEFAC WLIST GRUPTREE
        TSTEP DATES TIME TUNING TUNINGDP NEXTSTEP NEXT NSTACK NUPCOL RPTSCHED RPTRST SAVE WRFT
        WRFTPLT WPAVE RPTONLY RPTONLYO SUMTHIN DRSDT DRVDT WCONHIST WCONINJH WHISTCTL WTRACER
        COMPLUMP WECON GCONPROD GCONINJE GEFAC WGRUPCON VFPPROD VFPINJ"""),
}
BLACK_OIL = {
    "RUNSPEC": _names("GAS DISGAS VAPOIL ENDSCALE ROCKCOMP"),
    "PROPS": _ARRAY_EDITS
    | END_POINTS
    | _names("""
        IMPORT PVTO PVTG PVDG SGOF SLGOF SGFN SGWFN SOF3 STONE STONE1 STONE2 SCALECRS ROCKOPTS
        ROCKTAB AQUTAB"""),
    "GRID": _names("AQUCT AQUANCON"),
    "REGIONS": _names("ROCKNUM"),
    "SOLUTION": _names("THPRES SGAS SOIL RS RV RSVD RVVD PBVD PDVD AQUCT AQUFETP AQUANCON"),
}
"""What only the black-oil solver models."""
_TRACER_PREFIXES = ("TVDP", "TBLK", "TNUM")
_SUBJECTS = {
    "a constant Rs": "RSCONST RSCONSTT",
    "this kind of aquifer": "AQUNUM AQUCON AQUFLUX AQUFET AQUCHWAT AQUCHGAS",
    "this kind of end-point scaling": "JFUNC ENPTVD ENKRVD ENPCVD SWLPC SGLPC",
    "hysteresis or directional tables": "SATOPTS EHYSTR IMBNUM",
    "this kind of group control": "GUIDERAT GCONSALE GCONSUMP GPMAINT GCONPRI",
    "multi-segment wells": "WELSEGS COMPSEGS WSEGVALV WSEGSICD WSEGAICD",
    "this kind of economic limit": "CECON GECON WECONINJ",
    "tests of closed wells": "WTEST",
    "actions": "ACTIONX ENDACTIO",
    "user-defined quantities": "UDQ",
    "networks": "GRUPNET BRANPROP NODEPROP",
    "a start from a restart file": "RESTART SKIPREST",
    "LAB units": "LAB",
}


def declined(where: Keyword | Record, subject: str) -> InputError:
    return where.error(f"the built-in engine does not model {subject}; use Flow", UnsupportedError)


class Omissions:
    """Where each refusal goes. It is raised, unless the caller can do with an approximation."""

    def __init__(self, tolerated: bool = False) -> None:
        self.tolerated = tolerated
        self._notes: dict[tuple[str, str], str] = {}

    def decline(self, where: Keyword | Record, subject: str) -> None:
        """If this returns, the caller goes on without the subject."""
        if not self.tolerated:
            raise declined(where, subject)
        self.note(where, f"left out {subject}")

    def taken_records(self, keyword: Keyword, deck: Deck) -> tuple[Record, ...]:
        """Declines what the table of items says; if that returns, those items are defaulted."""
        found = screened(keyword, "gas" in deck.phases)
        for record, subject in found.declined:
            self.decline(keyword if keyword.section != "SCHEDULE" else record, subject)
        return found.records

    def note(self, where: Keyword | Record, change: str) -> None:
        name = where.name if isinstance(where, Keyword) else where.keyword
        note = f"{where.file.name}, line {where.line}: {name}: {change}"
        self._notes.setdefault((name, change), note)

    @contextmanager
    def unless_possible(self, where: Keyword | Record, change: str) -> Iterator[None]:
        """Around the reading of something that a tolerant caller has a stand-in for."""
        try:
            yield
        except InputError as error:
            if not self.tolerated:
                raise
            cause = error.cause.removesuffix("; use Flow")
            self.note(where, f"{change} ({cause})")

    @property
    def notes(self) -> tuple[str, ...]:
        """One for each keyword and subject, with the place where it first stands."""
        return tuple(self._notes.values())


def check_keywords(deck: Deck, omissions: Omissions | None = None) -> None:
    """Decline the first keyword that is not allowed, and name the others."""
    omissions = omissions or Omissions()
    refused = [keyword for keyword in deck.keywords if not is_allowed(keyword)]
    for keyword in refused:
        subject = subject_of(keyword)
        if not omissions.tolerated:
            _, *others = dict.fromkeys(other.name for other in refused)
            subject += f" (nor {', '.join(others)})" if others else ""
        omissions.decline(keyword, subject)
    if len(deck.phases) < 2:
        omissions.decline(deck.header("RUNSPEC"), "a reservoir with fewer than two phases")
    for keyword in deck.keywords:
        if keyword.section != "SCHEDULE" and may_decline(keyword):
            omissions.taken_records(keyword, deck)


def is_plain_oil_water(deck: Deck) -> bool:
    """Whether the oil–water solver, which is the quicker, can take its rock and fluids."""
    return not any(keyword.name in BLACK_OIL.get(keyword.section, ()) for keyword in deck.keywords)


def subject_of(keyword: Keyword) -> str:
    """What a keyword that is not allowed is about."""
    subjects = (subject for subject, names in _SUBJECTS.items() if keyword.name in names.split())
    return next(subjects, "this keyword")


def is_allowed(keyword: Keyword) -> bool:
    name, section = keyword.name, keyword.section
    if not name or name in _ANYWHERE or section == "SUMMARY":
        return True
    if name in ALLOWED.get(section, ()) or name in BLACK_OIL.get(section, ()):
        return True
    return section in ("REGIONS", "SOLUTION") and name.startswith(("FIP", *_TRACER_PREFIXES))
