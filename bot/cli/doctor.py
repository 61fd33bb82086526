"""`metrobot doctor`."""

import asyncio

import typer

from bot.cli.output import counted


def doctor() -> None:
    """Check the settings, Telegram, the database and the city's data. Exits 1 on a fault."""
    from bot.cli.diagnosis import Grade, diagnose

    async def report() -> list[Grade]:
        grades = []
        async for finding in diagnose():
            print(finding, flush=True)
            grades.append(finding.grade)
        return grades

    grades = asyncio.run(report())
    faults, warnings = grades.count(Grade.FAULT), grades.count(Grade.WARNING)
    print(f"{counted(faults, 'fault')}, {counted(warnings, 'warning').lower()}.")
    raise typer.Exit(1 if faults else 0)
