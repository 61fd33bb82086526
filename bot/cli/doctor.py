"""`metrobot doctor`."""

import asyncio

import typer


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
    print(f"{_counted(faults, 'fault')}, {_counted(warnings, 'warning').lower()}.")
    raise typer.Exit(1 if faults else 0)


def _counted(count: int, noun: str) -> str:
    return f"{count or 'No'} {noun}{'s' * (count != 1)}"
