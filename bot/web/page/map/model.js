// The network as the map holds it. A piece is the track between two neighbouring stations, with
// every line that runs on it.

import { NEUTRAL, isColour } from "../colours.js";
import { bend } from "./bends.js";
import { distance, extent, median, middleOf, pairs } from "./plane.js";

const keyOf = (...ids) => JSON.stringify(ids);

export class Model {
  #pieces = new Map(); // by the ids of its ends, in either order
  #ways = new Map(); // by line and calls: the stations on the way

  constructor(network) {
    this.lines = keyedById(network.lines, (line) => ({
      colour: isColour(line.colour) ? line.colour : NEUTRAL,
    }));
    this.stations = keyedById(network.stations, () => ({ pieces: [], walks: [], termini: [] }));
    this.pieces = [];
    for (const { line, from, via = [], to } of network.segments) {
      const way = [from, ...via, to].map((id) => this.stations.get(id));
      this.#ways.set(keyOf(line, from, to), way).set(keyOf(line, to, from), [...way].reverse());
      for (const [start, end] of pairs(way))
        this.#piece(start, end).lines.add(this.lines.get(line));
    }
    this.walks = network.walks.map(({ from, to }) => [
      this.stations.get(from),
      this.stations.get(to),
    ]);
    for (const [one, other] of this.walks) {
      one.walks.push(other);
      other.walks.push(one);
    }
    const colours = [...this.lines.values()].map((line) => line.colour);
    for (const piece of this.pieces) {
      const own = new Set([...piece.lines].map((line) => line.colour));
      piece.colours = [...own].sort((a, b) => colours.indexOf(a) - colours.indexOf(b));
    }
    if (network.is_schematic) bend(this.pieces);

    const served = [...this.stations.values()].filter((station) => station.pieces.length);
    this.shown = served.length ? served : [...this.stations.values()];
    this.bounds = extent(this.shown);
    // The usual way from one station to the next, by which sizes and zoom are judged.
    this.hop =
      median(this.pieces.map(({ start, end }) => distance(start, end)).filter(Boolean)) ?? 1000;
    for (const station of this.shown) this.#describe(station);
    const hubs = this.shown.filter((station) => station.isInterchange);
    this.centre = hubs.length
      ? { x: median(hubs.map(({ x }) => x)), y: median(hubs.map(({ y }) => y)) }
      : middleOf(this.bounds);
    this.shown.sort(
      (a, b) => b.importance - a.importance || distance(a, this.centre) - distance(b, this.centre),
    );
  }

  /** The pieces from one call of a line to its next, each as {piece, isForward}. */
  track(lineId, fromId, toId) {
    const [from, to] = [this.stations.get(fromId), this.stations.get(toId)];
    if (!from || !to) return [];
    const way =
      this.#ways.get(keyOf(lineId, fromId, toId)) ?? this.#search(this.lines.get(lineId), from, to);
    return pairs(way).map(([start, end]) => {
      const piece = this.#pieces.get(keyOf(start.id, end.id));
      return { piece, isForward: piece.start === start };
    });
  }

  #piece(start, end) {
    if (!this.#pieces.has(keyOf(start.id, end.id))) {
      const piece = { start, end, points: [start, end], lines: new Set() };
      this.#pieces.set(keyOf(start.id, end.id), piece).set(keyOf(end.id, start.id), piece);
      for (const list of [this.pieces, start.pieces, end.pieces]) list.push(piece);
    }
    return this.#pieces.get(keyOf(start.id, end.id));
  }

  /** For a hop that no usual train makes, as through a closed station. No `line` means any. */
  #search(line, from, to) {
    const ways = new Map([[from, [from]]]);
    for (const [station, way] of ways) {
      if (station === to) return way;
      for (const piece of station.pieces) {
        const next = otherEnd(piece, station);
        if (!ways.has(next) && (!line || piece.lines.has(line))) ways.set(next, [...way, next]);
      }
    }
    return [];
  }

  #describe(station) {
    const own = station.lines.map((id) => this.lines.get(id));
    const colours = new Set(own.map((line) => line.colour));
    station.colour = own[0]?.colour ?? NEUTRAL;
    station.termini = own.filter(
      (line) => station.pieces.filter(({ lines }) => lines.has(line)).length === 1,
    );
    station.isShared = colours.size > 1;
    // Where lines only run through side by side, a rider has no cause to change.
    const linesPart =
      station.pieces.length > 2 || (station.pieces.length === 2 && station.termini.length > 0);
    station.isInterchange = station.walks.length > 0 || (own.length > 1 && linesPart);
    // In ways out: 2 for a plain station, 4 where two lines cross. An end counts nearly as much.
    const parts = [station, ...station.walks];
    const waysOut = parts.flatMap(({ pieces }) => pieces).length;
    const lineCount = parts.flatMap(({ lines }) => lines).length;
    station.importance = station.isInterchange ? waysOut + lineCount / 4 : waysOut === 1 ? 4.6 : 0;
  }
}

const otherEnd = (piece, station) => (piece.start === station ? piece.end : piece.start);

function keyedById(things, more) {
  return new Map(things.map((thing) => [thing.id, { ...thing, ...more(thing) }]));
}
