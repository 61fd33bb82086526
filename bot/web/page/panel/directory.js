// Who is who: stations and lines by id, and what to call an end of a trip.

import { getJson } from "../api.js";
import { NEUTRAL } from "../colours.js";
import { nameOf, t } from "../words.js";
import { savedName } from "./rider.js";

const keyed = (things, key) => new Map(things.map((thing) => [thing[key], thing]));

/** An end is whatever api/route takes as `from` or `to`: an id, a point, or a name as typed. */
export function createDirectory(network, savedPlaces) {
  const stations = keyed(network.stations, "id");
  const stationsByName = keyed(network.stations, "name");
  const lines = keyed(network.lines, "id");
  const saved = keyed(savedPlaces, "end");
  const places = new Map();
  const nearestStations = new Map();

  async function search(text, signal) {
    const { results } = await getJson("api/search", { q: text }, { signal });
    for (const found of results) if (found.kind === "place") places.set(found.id, found);
    return results;
  }

  return {
    timezone: network.timezone,
    savedPlaces,
    search,
    station: (id) => stations.get(id),
    line: (id) => lines.get(id) ?? { id, colour: NEUTRAL },
    isStationName: (name) => stationsByName.has(name),
    stationOf: (end) => (stations.has(end) ? end : (nearestStations.get(end) ?? null)),
    /** For a station that the API gives only by the name on its signs. */
    translated: (name) => nameOf(stationsByName.get(name) ?? { name }),

    labelOf(end) {
      const named = stations.get(end) ?? places.get(end);
      if (named) return nameOf(named);
      if (saved.has(end)) return savedName(saved.get(end));
      const nearest = stations.get(nearestStations.get(end));
      return nearest ? t("near {station}", { station: nameOf(nearest) }) : (end ?? "");
    },

    /** Takes note of what the server made of an end, and gives the id to keep for it. */
    learn(end, { id, name, names, station_id }) {
      nearestStations.set(id ?? end, station_id);
      if (id && !stations.has(id)) places.set(id, { id, name, names });
      return id ?? end;
    },
  };
}
