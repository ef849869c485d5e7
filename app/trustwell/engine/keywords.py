"""The keywords that the engine models or that cannot change a result. It declines all others."""

from trustwell.deck.keyword import Keyword
from trustwell.deck.model import Deck
from trustwell.deck.record import Record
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
        MULTIN MULTOUT FMTIN FMTOUT MONITOR NOMONITO MSGFILE NOINSPEC NORSSPEC RPTRUNSP SAVE"""),
    "GRID": _ARRAY_EDITS
    | _MULTIPLIERS
    | _names("""
        SPECGRID COORD ZCORN COORDSYS DX DY DZ DXV DYV DZV TOPS DEPTHZ GDFILE IMPORT ACTNUM PORO
        NTG PERMX PERMY PERMZ FAULTS NNC PINCH MINPV MINPVV MINPORV NEWTRAN OLDTRAN FLUXNUM MULTNUM
        OPERNUM MAPAXES MAPUNITS GRIDUNIT GDORIENT INIT GRIDFILE NOGGF RPTGRID RPTINIT"""),
    "EDIT": _ARRAY_EDITS | _MULTIPLIERS | _names("PORV DEPTH TRANX TRANY TRANZ EDITNNC EDITNNCR"),
    "PROPS": _names("PVDO PVCDO PVTW ROCK DENSITY GRAVITY SWOF SWFN SOF2 FILLEPS RPTPROPS"),
    "REGIONS": _ARRAY_EDITS | _names("SATNUM PVTNUM EQLNUM FIPNUM OPERNUM RPTREGS"),
    "SOLUTION": _ARRAY_EDITS | _names("EQUIL PRESSURE SWAT DATUM DATUMR OUTSOL RPTSOL RPTRST"),
    "SCHEDULE": _names("""
        WELSPECS COMPDAT COMPORD WCONPROD WCONINJE WELOPEN WELTARG WPIMULT WEFAC WLIST GRUPTREE
        TSTEP DATES TIME TUNING TUNINGDP NEXTSTEP NEXT NSTACK NUPCOL RPTSCHED RPTRST SAVE WRFT
        WRFTPLT WPAVE RPTONLY RPTONLYO SUMTHIN DRSDT"""),
}
_SUBJECTS = {
    "a gas phase": "GAS DISGAS VAPOIL PVTO PVTG PVDG SGOF SGFN RSCONST RSCONSTT",
    "aquifers": "AQUFETP AQUCT AQUANCON AQUNUM AQUCON AQUFLUX AQUTAB",
    "end-point scaling": "ENDSCALE SCALECRS SWATINIT SWL SWCR SWU SOWCR KRW KRO PCW JFUNC",
    "hysteresis or directional tables": "SATOPTS EHYSTR IMBNUM",
    "group control": "GCONPROD GCONINJE GEFAC GECON WGRUPCON GUIDERAT",
    "tubing-head pressure": "VFPPROD VFPINJ",
    "multi-segment wells": "WELSEGS COMPSEGS",
    "history matching": "WCONHIST WCONINJH",
    "economic limits": "WECON CECON",
    "a start from a restart file": "RESTART SKIPREST",
    "LAB units": "LAB",
}


def declined(where: Keyword | Record, subject: str) -> InputError:
    return where.error(f"the built-in engine does not model {subject}; use Flow", UnsupportedError)


def check_keywords(deck: Deck) -> None:
    """Raise UnsupportedError at the first keyword that is not allowed, and name the others."""
    refused = [keyword for keyword in deck.keywords if not _is_allowed(keyword)]
    if refused:
        first, *others = dict.fromkeys(keyword.name for keyword in refused)
        subjects = (subject for subject, names in _SUBJECTS.items() if first in names.split())
        subject = next(subjects, "this keyword")
        raise declined(refused[0], f"{subject} (nor {', '.join(others)})" if others else subject)
    for phase in ("OIL", "WATER"):
        if not deck.declares(phase):
            raise declined(deck.header("RUNSPEC"), f"a reservoir without the {phase} phase")
    for keyword in deck.find("EQLOPTS"):
        for option in ("QUIESC", "MOBILE"):
            if option in ((item or "").strip().upper() for item in keyword.record.items):
                raise declined(keyword, f"the option {option}")


def _is_allowed(keyword: Keyword) -> bool:
    name, section = keyword.name, keyword.section
    if not name or name in _ANYWHERE or section == "SUMMARY":
        return True
    return name in ALLOWED.get(section, ()) or (section == "REGIONS" and name.startswith("FIP"))
