"""The data, and the run."""

import sys
from typing import Any

from q8double.checking.certificate.claims import ListedClaim
from q8double.checking.certificate.field import ORDER, NotProvedError, require
from q8double.checking.certificate.records import digest, read_as
from q8double.checking.certificate.system import Setting

SYSTEMS: list[dict[str, Any]] = []
FINGERPRINT = ""
CLAIMS: list[dict[str, Any]] = []


def plain(text: str) -> str:
    text = text.replace("\u2297", "(x)").replace("\u2020", "dg")
    return text.encode("unicode_escape").decode()


def proved_lines() -> list[str]:
    require(type(ORDER) is int and ORDER > 0 and ORDER % 8 == 0, "the field does not hold the standard gates")
    require(
        digest(ORDER, SYSTEMS) == FINGERPRINT,
        "what the certificate assumes has been changed since it was written",
    )
    systems, claims = read_as(list[Setting], SYSTEMS), read_as(list[ListedClaim], CLAIMS)
    require(claims, "there is no claim")
    require({claim.system for claim in claims} == set(range(len(systems))), "the claims name other systems")
    lines = []
    for place, system in enumerate(systems):
        lines += [f"on {system.name} ({FINGERPRINT})", *(f"  {line}" for line in system.assumptions())]
        lines += [f"proved: {claim.statement(system)}" for claim in claims if claim.system == place]
        system.require_all_used()
    return lines


def main() -> None:
    try:
        lines = proved_lines()
    except NotProvedError as error:
        sys.exit(plain(f"FALSE: {error}"))
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        sys.exit(plain(f"FALSE: the data do not fit together: {error!r}"))
    print(*map(plain, lines), sep="\n")


if __name__ == "__main__":
    main()
