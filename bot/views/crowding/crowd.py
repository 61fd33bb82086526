"""/crowd as text."""

import math
from datetime import datetime
from itertools import groupby, pairwise

from bot.locales import Html, Translator, bold, join
from bot.views import words
from bot.views.crowding.provenance import provenance_line
from bot.views.reply import lines
from bot.views.trips.itinerary import marks, sources
from core.crowding.forecast import CrowdingForecast
from core.crowding.profile import step_of
from core.crowding.provenance import Provenance
from core.crowding.tracks import Track
from core.timetable.loads import Band, Basis

_MAX_RUNS = 3  # the most crowded stretches listed for one track


def crowd_text(
    t: Translator,
    forecast: CrowdingForecast,
    rows: list[int],
    title: Html,
    moment: datetime,
    now: datetime,
    provenance: Provenance | None,
    *,
    is_trip: bool = False,
) -> Html:
    """For each track among the rows, its fullest stretches.

    With `is_trip`, it says why a route over the same rows may show other loads.
    """
    if forecast.shows_no_crowding(rows):
        return lines(bold(title), t("There is no crowding data for this line."))
    profile, step = forecast.profile, step_of(forecast.day.seconds(moment))
    wanted = {row for row in rows if profile.basis(row, step) != Basis.NONE}
    is_running = any(not math.isnan(profile.loads[row, step]) for row in rows)
    day, shown, bases = forecast.day, [], set()
    for track in forecast.tracks:
        along = [profile.fullest_row(segment, step) for segment in pairwise(track.stops)]
        loads = [float(profile.loads[row, step]) if row in wanted else math.nan for row in along]
        if known := [row for row in along if row in wanted]:
            # Only the peak load is shown, so only its basis is marked.
            peak_row = max(known, key=lambda row: profile.loads[row, step])
            basis = profile.basis(peak_row, step)
            bases.add(basis)
            shown.append((profile.loads[peak_row, step], _track(t, track, loads, marks([basis]))))
        wanted -= set(along)  # a branch's track repeats the trunk
    when = join(
        " ",
        [
            words.clock(moment),
            words.day_name(t, moment.date(), now.date()) if moment.date() != now.date() else None,
        ],
    )
    listed = [line for _, written in sorted(shown, key=lambda entry: -entry[0]) for line in written]
    caveat = t(
        "This is the average around {time}. A route follows one train as it gets to each station, "
        "so its colours can differ.",
        time=words.clock(moment),
    )
    return lines(
        bold(join(" · ", [title, when])),
        sources(
            t,
            day.kind,
            bases or {Basis.NONE},
            is_estimate=day.network.schedule.is_estimate,
            liveness=day.liveness,
        )
        if is_running
        else None,
        provenance_line(t, provenance) if bases - {Basis.REPORTED, Basis.LIVE} else None,
        *(listed or ([] if is_running else [t("No train runs there at that time.")])),
        Html(f"<i>{caveat}</i>") if is_trip and listed else None,
    )


def _track(t: Translator, track: Track, loads: list[float], basis: str) -> list[Html]:
    known = [load for load in loads if not math.isnan(load)]
    direction_name = words.direction_name(t, track.line, track.direction, track.stations[-1])
    written = [
        join(
            " · ",
            [
                join(" ", [words.dots([int(max(known))]), direction_name]),
                t("up to {percent}", percent=words.percent(max(known)) + basis),
            ],
        )
    ]
    worst = Band.of(max(known))
    for is_worst, run in groupby(range(len(loads)), key=lambda at: Band.of(loads[at]) == worst):
        positions = list(run)
        if is_worst and worst != Band.GREEN and len(written) <= _MAX_RUNS:
            written.append(
                join(
                    "",
                    [
                        "    ",
                        words.stretch(
                            t, track.stations[positions[0]], track.stations[positions[-1] + 1]
                        ),
                    ],
                )
            )
    return written
